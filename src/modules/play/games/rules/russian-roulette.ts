import { z } from 'zod';
import { other, pairOf, type Rules, side, withSide } from './rules.js';

const CHAMBERS = 6;

const schema = z.object({
  toMove: side,
  /** The chambers not tried since the last spin. The round is in one of them. */
  chambers: z.int(),
  canSpin: pairOf(z.boolean()),
  last: z.object({ by: side, spun: z.boolean(), fired: z.boolean() }).nullable(),
});
export type Roulette = z.infer<typeof schema>;

export const russianRoulette: Rules<Roulette> = {
  schema,
  start: () => ({ toMove: 0, chambers: CHAMBERS, canSpin: [true, true], last: null }),
  toMove: ({ toMove }) => toMove,
  moves: ({ toMove, canSpin }) => (canSpin[toMove] ? ['pull', 'spin'] : ['pull']),
  play({ toMove: by, chambers, canSpin }, move, table) {
    const spun = move === 'spin';
    const untried = spun ? CHAMBERS : chambers;
    return {
      toMove: other(by),
      chambers: untried - 1,
      canSpin: spun ? withSide(canSpin, by, false) : canSpin,
      last: { by, spun, fired: table.roll(untried) === 1 },
    };
  },
  verdict: ({ last }) => (last?.fired ? { winner: other(last.by) } : undefined),
};
