import { type Attachment, plural } from '../../../../platform/index.js';
import { boardPicture } from '../chess/board-picture.js';
import type { GameId } from '../game-list.js';
import { type Attack, type DiceDuel, DUEL_HP } from '../rules/dice-duel.js';
import { type Pair, side } from '../rules/rules.js';
import type { Roulette } from '../rules/russian-roulette.js';
import { type Chess, clockLeftMs, material } from '../rules/speed-chess.js';
import { type Fight, type FightMove, FULL_CHARGE, FULL_HP, ROUNDS } from '../rules/street-fight.js';
import type { Grid } from '../rules/tic-tac-toe.js';

export interface Key {
  readonly move: string;
  readonly label: string;
  readonly style?: 'primary' | 'secondary' | 'success' | 'danger';
}

/** A game as it is shown. The engine disables each key whose move is not open. */
export interface Board {
  readonly lines: string[];
  readonly keys: Key[][];
  readonly hint: string;
  readonly picture?: Attachment;
  /** The keys are the board, so they stay when the game is over. */
  readonly keepsKeys?: boolean;
}

interface View<State = unknown> {
  show(state: State, names: Pair<string>): Board | Promise<Board>;
}

function meter(value: number, full: number, cells: number): string {
  const filled = Math.ceil((value / full) * cells);
  return '▰'.repeat(filled) + '▱'.repeat(cells - filled);
}

const FIGHT_MOVES: Record<FightMove, string> = {
  strike: 'Strike',
  throw: 'Throw',
  guard: 'Guard',
  charge: 'Charge',
  signature: 'Signature',
};

const fight: View<Fight> = {
  show: ({ hp, charge, rounds, last }, names) => ({
    lines: [
      ...[...side.values].map(
        (one) =>
          `${meter(hp[one], FULL_HP, 10)} ${names[one]} **${hp[one]} HP** · charge ${charge[one]}/${FULL_CHARGE}`,
      ),
      ...(last ? ['', `**Round ${rounds} of ${ROUNDS}**`] : []),
      ...(last ?? []).map(
        ({ move, dealt }, one) => `${names[one]}: ${FIGHT_MOVES[move]}, for ${dealt} damage`,
      ),
    ],
    keys: [
      Object.entries(FIGHT_MOVES).map(([move, label]) => ({
        move,
        label,
        style: move === 'signature' ? 'success' : 'primary',
      })),
    ],
    hint: 'Both choose in secret. Strike beats Throw and breaks a Charge, Throw beats Guard, Guard beats Strike. Only Guard blunts a Signature.',
  }),
};

const roulette: View<Roulette> = {
  show({ chambers, last }, names) {
    const lines = last?.fired ? [] : [`The next pull fires **1 in ${chambers}** times.`];
    if (last) {
      const act = last.spun ? 'spins and pulls' : 'pulls';
      lines.unshift(`${names[last.by]} ${act}. ${last.fired ? '💥 **Bang.**' : '*Click.*'}`);
    }
    const keys: Key[] = [
      { move: 'pull', label: 'Pull', style: 'primary' },
      { move: 'spin', label: 'Spin and pull' },
    ];
    return { lines, keys: [keys], hint: 'Each of you may spin once, which makes it 1 in 6 again.' };
  },
};

const grid: View<Grid> = {
  show({ cells }, names) {
    const keys = cells.map((cell, index): Key => {
      const move = String(index + 1);
      if (cell === null) return { move, label: move };
      return { move, label: cell === 0 ? 'X' : 'O', style: cell === 0 ? 'primary' : 'success' };
    });
    return {
      lines: [`**X** ${names[0]} · **O** ${names[1]}`],
      keys: [keys.slice(0, 3), keys.slice(3, 6), keys.slice(6)],
      hint: 'Three in a line wins.',
      keepsKeys: true,
    };
  },
};

function told({ roll, damage }: Attack): string {
  if (roll === 1) return 'a fumble, which gives away a free attack';
  if (damage === 0) return 'a miss';
  return `${roll === 20 ? 'a critical hit' : 'a hit'} for ${damage}`;
}

const dice: View<DiceDuel> = {
  show: ({ hp, last }, names) => ({
    lines: [
      ...hp.map((left, one) => `${meter(left, DUEL_HP, DUEL_HP)} ${names[one]} **${left} HP**`),
      ...last.map((attack) => `🎲 ${names[attack.by]} rolls **${attack.roll}**: ${told(attack)}.`),
    ],
    keys: [[{ move: 'attack', label: 'Attack', style: 'primary' }]],
    hint: 'A d20 above 12 hits for a d6. A 20 doubles it, and a 1 is a fumble.',
  }),
};

const CHESS_ENDINGS = {
  checkmate: 'Checkmate.',
  stalemate: 'Stalemate.',
  draw: 'Drawn by repetition, the fifty-move rule or too few pieces.',
};

function chessStatus(game: Chess): string {
  if (game.ending) return CHESS_ENDINGS[game.ending];
  const seconds = Math.ceil(clockLeftMs(game) / 1000);
  return seconds > 0 ? `${plural(seconds, 'second')} left.` : 'Time is up, so material decides.';
}

const chess: View<Chess> = {
  async show(game, names) {
    const [white, black] = material(game.fen);
    const last = game.played.at(-1);
    const data = await boardPicture(game.fen, last?.match(/[a-h][1-8]/g)?.at(-1));
    return {
      lines: [
        `White ${names[0]} (${white}) · Black ${names[1]} (${black})`,
        `${last ? `Last move: **${last}**. ` : ''}${chessStatus(game)}`,
      ],
      keys: [
        game.options.map((move, place) => ({
          move,
          label: move,
          style: place === 0 ? 'primary' : 'secondary',
        })),
      ],
      hint: "The engine's best move is first, and plays by itself after 5 seconds.",
      picture: { name: 'board.png', data },
    };
  },
};

export const VIEWS: Record<GameId, View> = {
  street_fight: fight,
  russian_roulette: roulette,
  tic_tac_toe: grid,
  speed_chess: chess,
  dice_duel: dice,
};
