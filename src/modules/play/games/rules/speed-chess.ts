import { z } from 'zod';
import { higherWins, other, type Pair, pairOf, type Rules, type Side, withSide } from './rules.js';

const TURN_MS = 5000;
export const GAME_MS = 180_000;
/** Every move costs some of the clock, which bounds the length of a game. */
const LEAST_MS = 500;
const WIN_RR = 25;
const LOSS_RR = { fastest: 5, slowest: 25 };
const WORTH: Record<string, number> = { p: 1, n: 3, b: 3, r: 5, q: 9 };

const schema = z.object({
  played: z.array(z.string()),
  spentMs: pairOf(z.number()),
  fen: z.string(),
  options: z.array(z.string()),
  ending: z.enum(['checkmate', 'stalemate', 'draw']).nullable(),
});
export type Chess = z.infer<typeof schema>;

/** White's, then Black's. */
export function material(fen: string): Pair<number> {
  const placement = fen.replace(/ .*/, '');
  const total = (pieces: string[] | null): number =>
    (pieces ?? []).reduce((sum, piece) => sum + (WORTH[piece.toLowerCase()] ?? 0), 0);
  return [total(placement.match(/[A-Z]/g)), total(placement.match(/[a-z]/g))];
}

/** The clock adds up the turns, so time in which the bot was away costs one turn at most. */
export function clockLeftMs({ spentMs }: Chess): number {
  return Math.max(0, GAME_MS - spentMs[0] - spentMs[1]);
}

/** From 0 for instant moves to 1 for using every second. */
function slowness({ played, spentMs }: Chess, one: Side): number {
  const count = Math.floor((played.length + 1 - one) / 2);
  return count === 0 ? 1 : (spentMs[one] / count - LEAST_MS) / (TURN_MS - LEAST_MS);
}

const toMove = ({ played }: Chess): Side => (played.length % 2 === 0 ? 0 : 1);

export const speedChess: Rules<Chess> = {
  schema,
  autoMoveAfterMs: TURN_MS,
  start: async (table) => ({ played: [], spentMs: [0, 0], ...(await table.analyse([])) }),
  toMove,
  moves: ({ options }) => options,
  async play(game, move, table) {
    const by = toMove(game);
    const played = [...game.played, move];
    const spent = game.spentMs[by] + Math.min(TURN_MS, Math.max(LEAST_MS, table.thoughtMs));
    return { played, spentMs: withSide(game.spentMs, by, spent), ...(await table.analyse(played)) };
  },
  verdict(game) {
    if (game.ending) return { winner: game.ending === 'checkmate' ? other(toMove(game)) : null };
    return clockLeftMs(game) === 0 ? higherWins(material(game.fen)) : undefined;
  },
  ratingChanges(game, winner, gaveUp) {
    const { fastest, slowest } = LOSS_RR;
    const share = gaveUp ? 1 : slowness(game, other(winner));
    return { won: WIN_RR, lost: Math.round(fastest + (slowest - fastest) * share) };
  },
};
