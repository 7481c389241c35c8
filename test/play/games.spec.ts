import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const latest = async (guild) => (await guild.api.ok('GET', 'game-matches?limit=1')).data[0];
const profile = ({ guild, id }, game) => guild.api.ok('GET', `games/${game}/profiles/${id}`);
const toMove = (guild, board) => guild.members.get(/<@(\d+)> to move/.exec(board.text)?.[1]);
const rivalOf = (person) => (person === person.guild.alice ? person.guild.bob : person.guild.alice);

async function lastMessage(guild) {
  await world.settle();
  return guild.botMessagesIn(guild.general).at(-1);
}

async function challenge(guild, game) {
  await guild.alice.runs('/games', { game, opponent: guild.bob });
  return lastMessage(guild);
}

/** Alice and Bob, in the order in which they move. */
async function begin(guild, game) {
  const board = await challenge(guild, game);
  await guild.bob.presses(board, 'Accept');
  const first = toMove(guild, board);
  return { board, first, second: rivalOf(first) };
}

/** The first player wins along the top row. */
async function playGrid(guild) {
  const match = await begin(guild, 'tic_tac_toe');
  for (const cell of '14253') await toMove(guild, match.board).presses(match.board, cell);
  return match;
}

/** The message as a slow client still shows it. */
const frozen = (message) => Object.assign(Object.create(message), { rows: message.rows });

test('the pickers lead to a challenge, which only its opponent can accept', async () => {
  const guild = await world.guild();
  const { alice, bob, carol } = guild;
  const picker = await alice.runs('/games');
  await alice.picks(picker, 'Dice Duel');
  expect((await alice.picks(picker, guild.bot)).text).toContain('Bots cannot');
  expect((await alice.picks(picker, alice)).text).toContain('yourself');
  await alice.picks(picker, bob);
  const board = await lastMessage(guild);
  expect(board.pings).toEqual([bob.id]);

  expect((await carol.presses(board, 'Accept')).text).toContain('two other members');
  expect((await alice.presses(board, 'Accept')).text).toContain('your own challenge');
  expect((await alice.runs('/games', { game: 'dice_duel', opponent: carol })).text).toContain(
    'challenge open',
  );
  await bob.presses(board, 'Decline');
  expect(board.text).toContain('was declined');

  await alice.picks(await alice.runs('/games', { opponent: carol }), 'Tic-Tac-Toe');
  const ignored = await lastMessage(guild);
  await world.pass(121_000);
  expect([ignored.text, ignored.buttons]).toEqual([expect.stringContaining('not accepted'), []]);
});

test('a press out of turn, by a bystander, twice or on a stale message changes nothing', async () => {
  const guild = await world.guild();
  const { board, first, second } = await begin(guild, 'tic_tac_toe');
  const stale = frozen(board);
  expect((await second.presses(board, '1')).text).toContain('Not your turn');
  expect((await guild.carol.presses(board, '1')).text).toContain('Not your match');
  expect((await guild.carol.presses(board, 'Forfeit')).text).toContain('Not your match');
  expect((await guild.carol.runs('/games', { game: 'dice_duel', opponent: first })).text).toContain(
    'in a match',
  );
  expect((await latest(guild)).turn).toBe(0);

  await Promise.all([first.presses(board, '1'), first.presses(board, '1')]);
  expect((await second.presses(stale, '2')).text).toContain('has been played');
  expect(await latest(guild)).toMatchObject({
    turn: 1,
    to_move_id: second.id,
    moves: '23456789'.split(''),
  });
});

test('a win shows in the stats, the voltage status and the feed', async () => {
  const guild = await world.guild();
  const { board, first, second } = await playGrid(guild);
  expect(board.text).toContain(`<@${first.id}> beat <@${second.id}>, and earns **1,000 voltage**`);
  expect(board.buttons.join('')).toBe('XXXOO6789');

  const stats = async (name, more = {}) =>
    (await guild.carol.runs(`/gamestats ${name}`, { game: 'tic_tac_toe', ...more })).text;
  expect(await stats('leaderboard')).toMatch(/🥇.*1,016 RR.*\n🥈.*984 RR/);
  expect(await stats('history')).toContain(`<@${first.id}> beat`);
  expect(await stats('profile', { user: first })).toMatch(/#1[^]*100%[^]*1 \(best 1\)/);
  expect(await stats('profile')).toContain('Unranked');
  expect((await guild.owner.runs('/voltage status')).text).toMatch(/Games\n.*1,000/);
  expect(await guild.api.ok('GET', 'voltage/status')).toMatchObject({
    total_voltage: 1000,
    estimated_pool: '1.00',
  });
  const events = await world.sql(
    `select type from events where guild_id = $1 and type like 'game%' order by type`,
    [guild.id],
  );
  expect(events.map(({ type }) => type)).toEqual(['game_match.finished', 'game_match.started']);

  first.leaves();
  await world.settle();
  expect((await guild.api.ok('GET', 'games/tic_tac_toe/leaderboard')).data).toMatchObject([
    { rank: 1, user_id: second.id, losses: 1 },
  ]);
});

test("Street Fight hides the first move, and pays 100 for each of the winner's HP", async () => {
  const guild = await world.guild();
  const { board, first, second } = await begin(guild, 'street_fight');
  const path = `game-matches/${(await latest(guild)).id}/moves`;
  expect(
    (await guild.api.post(path, { user_id: first.id, turn: 0, move: 'signature' })).body.code,
  ).toBe('illegal_move');

  await first.presses(board, 'Charge');
  expect(board.text).not.toMatch(/: Charge|3\/3/);
  await second.presses(board, 'Throw');
  for (const move of ['Signature', 'Charge', 'Signature', 'Strike']) {
    await first.presses(board, move);
    await second.presses(board, 'Throw');
  }
  expect(await latest(guild)).toMatchObject({
    winner_id: first.id,
    ending: 'played',
    voltage: 8000,
  });
  expect(await world.voltage(first)).toBe(8000);
});

test.each([
  ['russian_roulette', 'Pull', 'Bang'],
  ['dice_duel', 'Attack', '**0 HP**'],
])('%s is played to its end', async (game, move, ending) => {
  const guild = await world.guild();
  const { board } = await begin(guild, game);
  while (toMove(guild, board)) await toMove(guild, board).presses(board, move);
  expect(board.text).toContain(ending);
  const winner = guild.members.get((await latest(guild)).winner_id);
  expect(await profile(winner, game)).toMatchObject({ rank: 1, wins: 1, voltage: 1000 });
});

test('Speed Chess offers five moves on a drawn board, plays the best itself, and ends', async () => {
  const guild = await world.guild();
  const { board, first } = await begin(guild, 'speed_chess');
  expect(board.buttons).toHaveLength(6);
  expect(board.files[0].data.subarray(1, 4).toString()).toBe('PNG');
  const [, , third] = board.buttons;
  await first.presses(board, third);
  expect(board.text).toContain(`Last move: **${third}**`);

  const [best] = board.buttons;
  await world.pass(5000);
  expect(board.text).toContain(`Last move: **${best}**`);
  // The first player keeps choosing the worst move on offer, and the other the best.
  while (toMove(guild, board)) {
    const player = toMove(guild, board);
    await player.presses(board, board.buttons.at(player === first ? -2 : 0));
  }
  expect(board.text).toContain('Checkmate');
  expect((await latest(guild)).winner_id).toBe(rivalOf(first).id);
  expect((await profile(rivalOf(first), 'speed_chess')).rating).toBe(1025);
  expect((await profile(first, 'speed_chess')).rating).toBeLessThanOrEqual(995);
});

test('a forfeit and a turn left to run out are losses, and pay nothing so early', async () => {
  const guild = await world.guild();
  const given = await begin(guild, 'street_fight');
  await guild.alice.presses(given.board, 'Forfeit');
  expect(await latest(guild)).toMatchObject({
    ending: 'forfeit',
    winner_id: guild.bob.id,
    voltage: 0,
  });

  const { board, second } = await begin(guild, 'street_fight');
  await world.pass(45_000);
  expect((await latest(guild)).status).toBe('playing');
  await world.pass(15_000);
  expect(board.text).toMatch(new RegExp(`<@${second.id}> beat .* on time`));
});

test('a pair earns no more than its daily limit, and a banned member nothing', async () => {
  const guild = await world.guild();
  await world.configure(guild, 'games', { pair_daily_voltage: 1500 });
  const prize = async () => (await playGrid(guild)) && (await latest(guild)).voltage;
  expect([await prize(), await prize(), await prize()]).toEqual([1000, 500, 0]);
  await world.pass(24 * 3_600_000);
  for (const { id } of [guild.alice, guild.bob])
    await guild.api.ok('POST', 'rewards/bans', { user_id: id, reason: 'Farming' });
  expect(await prize()).toBe(0);
  for (const { id } of [guild.alice, guild.bob])
    await guild.api.ok('POST', `rewards/bans/${id}/lift`, {});
  expect(await prize()).toBe(1000);
});

test('however moves, forfeits and timeouts race, a match ends and is recorded once', async () => {
  const guild = await world.guild();
  const { alice, bob, api } = guild;
  const act = fc.constantFrom('moves', 'moves', 'moves', 'moves', 'moves', 'forfeit', 'wait');
  const rounds = fc.array(fc.array(fc.tuple(act, fc.nat()), { minLength: 2, maxLength: 3 }), {
    maxLength: 4,
  });
  const games = fc.constantFrom('street_fight', 'russian_roulette', 'tic_tac_toe', 'dice_duel');
  let played = 0;

  const property = fc.asyncProperty(games, rounds, async (game, script) => {
    const { id } = await api.ok('POST', 'game-matches', {
      game,
      challenger_id: alice.id,
      opponent_id: bob.id,
    });
    const path = `game-matches/${id}`;
    let match = await api.ok('POST', `${path}/acceptance`, { user_id: bob.id });
    for (const acts of script) {
      const { to_move_id: userId, turn, moves } = match;
      if (!userId) break;
      await Promise.all(
        acts.map(([kind, pick]) => {
          if (kind === 'wait') return world.pass(60_000);
          const move = kind === 'moves' && { turn, move: moves[pick % moves.length] };
          return api.post(`${path}/${kind}`, { user_id: userId, ...move });
        }),
      );
      match = await api.ok('GET', path);
      expect(match.turn - turn).toBeLessThanOrEqual(1);
    }
    if (match.to_move_id) await world.pass(60_000);
    played += 1;
    expect((await api.ok('GET', path)).status).toBe('finished');
    const [counts] = await world.sql(
      `select (select sum(wins + losses + draws) from game_records where guild_id = $1)::int as results,
        (select count(*) from events where guild_id = $1 and type = 'game_match.finished')::int as events`,
      [guild.id],
    );
    expect(counts).toEqual({ results: 2 * played, events: played });
  });
  await fc.assert(property, { numRuns: 6, endOnFailure: true });
});

test('a match goes on after a restart, and the downtime costs nobody their turn', async () => {
  const guild = await world.guild();
  const { board, first } = await begin(guild, 'tic_tac_toe');
  await first.presses(board, '1');
  await world.settle();
  await world.stop();
  world.clock.advance(5 * 60_000);
  await world.start();

  for (const cell of '4253') await toMove(guild, board).presses(board, cell);
  expect(await latest(guild)).toMatchObject({ ending: 'played', winner_id: first.id });
});
