import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import analyse from '../chess/analyse.thread.js';
import { RULES } from '../game-list.js';
import { diceDuel } from './dice-duel.js';
import { eloChange } from './rating.js';
import { russianRoulette } from './russian-roulette.js';
import { speedChess } from './speed-chess.js';
import { streetFight } from './street-fight.js';
import { ticTacToe } from './tic-tac-toe.js';

function tableOf(rolls, thoughtMs = 0) {
  let at = 0;
  return {
    thoughtMs,
    analyse: (moves) => Promise.resolve(analyse(moves)),
    roll: (sides) => ((rolls[at++ % rolls.length] - 1) % sides) + 1,
  };
}

const numbers = fc.array(fc.integer({ min: 1, max: 380 }), { minLength: 1, maxLength: 40 });

test.each([
  ['street_fight', 30, 300],
  ['russian_roulette', 18, 300],
  ['tic_tac_toe', 9, 300],
  ['dice_duel', 100, 300],
  ['speed_chess', 45, 2],
])('%s ends within %i moves, whatever is played and rolled', async (game, most, numRuns) => {
  const rules = RULES[game];
  const thinking = fc.integer({ min: 4000, max: 9000 });
  const property = fc.asyncProperty(numbers, numbers, thinking, async (picks, rolls, thoughtMs) => {
    const table = tableOf(rolls, thoughtMs);
    let state = await rules.start(table);
    for (let turn = 0; !rules.verdict(state); turn += 1) {
      expect(turn).toBeLessThan(most);
      expect(rules.toMove(state)).toBe(turn % 2);
      const moves = rules.moves(state);
      const next = await rules.play(state, moves[picks[turn % picks.length] % moves.length], table);
      state = rules.schema.parse(JSON.parse(JSON.stringify(next)));
    }
  });
  await fc.assert(property, { numRuns });
});

describe('Street Fight, in simulation', () => {
  let seed = 1;
  const anyMove = (moves) => moves[(seed = (seed * 48_271) % 2_147_483_647) % moves.length];
  const always = (move) => (moves) => (moves.includes(move) ? move : 'signature');
  const STYLES = {
    strike: always('strike'),
    throw: always('throw'),
    guard: always('guard'),
    charge: always('charge'),
  };

  /** The first player's share of the points, with a draw as a half. */
  function share(players, fights) {
    let points = 0;
    for (let count = 0; count < fights; count += 1) {
      let fight = streetFight.start();
      while (!streetFight.verdict(fight))
        fight = streetFight.play(
          fight,
          players[streetFight.toMove(fight)](streetFight.moves(fight)),
        );
      const { winner } = streetFight.verdict(fight);
      points += winner === null ? 0.5 : 1 - winner;
    }
    return points / fights;
  }

  test.each(Object.keys(STYLES))('playing only %s loses to another move', (move) => {
    const shares = Object.values(STYLES).map((rival) => share([STYLES[move], rival], 1));
    expect(Math.min(...shares)).toBe(0);
  });

  test.each(Object.keys(STYLES))(
    '%s, with the signature once charged, loses to a player who reads it',
    (move) => {
      const style = (moves) => (moves.includes('signature') ? 'signature' : move);
      const answers = {
        strike: 'guard',
        throw: 'strike',
        guard: 'throw',
        charge: 'strike',
        signature: 'guard',
      };
      let last;
      const told = (moves) => (last = style(moves));
      expect(share([told, () => answers[last]], 1)).toBe(0);
    },
  );

  test('every move is the best answer to something', () => {
    const charged = { ...streetFight.start(), charge: [3, 3] };
    const gain = (own, theirs) => {
      const { hp } = streetFight.play(streetFight.play(charged, own), theirs);
      return hp[0] - hp[1];
    };
    const best = (theirs) =>
      ['strike', 'throw', 'guard'].toSorted((a, b) => gain(b, theirs) - gain(a, theirs))[0];
    expect(['strike', 'throw', 'guard'].map(best)).toEqual(['guard', 'strike', 'throw']);
    expect(share([STYLES.charge, STYLES.throw], 1)).toBe(1);
  });

  test('going first is worth less than two points in a hundred', () => {
    expect(Math.abs(share([anyMove, anyMove], 10_000) - 0.5)).toBeLessThan(0.02);
  });
});

test.each([
  ['a 12 misses', [12], [12, 12]],
  ['a 13 hits for a d6', [13, 4], [12, 8]],
  ['a 20 doubles it', [20, 5], [12, 2]],
  ['a 1 gives away an attack', [1, 19, 3], [6, 12]],
])('in a dice duel %s', (_, rolls, hp) => {
  expect(diceDuel.play(diceDuel.start(), 'attack', tableOf(rolls)).hp).toEqual(hp);
});

test('a free attack cannot be fumbled', () => {
  expect(
    diceDuel.play(diceDuel.start(), 'attack', tableOf([1])).last.map(({ roll }) => roll),
  ).toEqual([1, 2]);
});

test('the last chamber fires, and a spin can be used once', () => {
  const last = { ...russianRoulette.start(), chambers: 1 };
  expect(russianRoulette.verdict(russianRoulette.play(last, 'pull', tableOf([2])))).toEqual({
    winner: 1,
  });
  const spun = russianRoulette.play(last, 'spin', tableOf([2]));
  expect(spun).toMatchObject({ chambers: 5, canSpin: [false, true] });
  expect(russianRoulette.moves({ ...spun, toMove: 0 })).toEqual(['pull']);
});

test.each([
  ['14253', 0],
  ['132547', 1],
  ['123546879', null],
])('the grid %s is won by %s', (moves, winner) => {
  const grid = moves
    .split('')
    .reduce((state, move) => ticTacToe.play(state, move), ticTacToe.start());
  expect(ticTacToe.verdict(grid)).toEqual({ winner });
});

describe('chess', () => {
  test('the engine puts a mate first, and takes a hanging queen', () => {
    const { options } = analyse(['e4', 'e5', 'Bc4', 'Nc6', 'Qh5', 'Nf6']);
    expect([options[0], options.length]).toEqual(['Qxf7#', 5]);
    expect(analyse(['e4', 'Nf6', 'Qh5']).options[0]).toBe('Nxh5');
    expect(analyse(['e4', 'f5', 'Qh5+']).options).toEqual(['g6']);
  });

  test('mate wins, repetition draws, and material decides at three minutes', () => {
    const after = (played, spentMs = [0, 0]) =>
      speedChess.verdict({ played, spentMs, ...analyse(played) });
    expect(after(['f3', 'e5', 'g4', 'Qh4#'])).toEqual({ winner: 1 });
    expect(after(['Nf3', 'Nf6', 'Ng1', 'Ng8', 'Nf3', 'Nf6', 'Ng1', 'Ng8'])).toEqual({
      winner: null,
    });
    expect(after(['e4', 'd5', 'exd5'], [90_000, 89_999])).toBeUndefined();
    expect(after(['e4', 'd5', 'exd5'], [90_000, 90_000])).toEqual({ winner: 0 });
    expect(after(['e4', 'd5'], [90_000, 90_000])).toEqual({ winner: null });
  });

  test.each([
    [1000, false, 5],
    [5500, false, 15],
    [10_000, false, 25],
    [1000, true, 25],
  ])('a loser who spent %i ms on two moves (gave up: %s) loses %i RR', (spent, gaveUp, lost) => {
    const game = { played: ['f3', 'e5', 'g4', 'Qh4#'], spentMs: [spent, 1000] };
    expect(speedChess.ratingChanges(game, 1, gaveUp)).toEqual({ won: 25, lost });
  });

  test('an instant move still costs the clock half a second', async () => {
    const table = tableOf([1], 0);
    expect((await speedChess.play(await speedChess.start(table), 'e4', table)).spentMs).toEqual([
      500, 0,
    ]);
  });
});

test('an upset moves ratings more than an expected win', () => {
  expect([eloChange(1000, 1000, 1), eloChange(1400, 1000, 1), eloChange(1000, 1400, 1)]).toEqual([
    16, 3, 29,
  ]);
});
