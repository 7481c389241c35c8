import { z } from 'zod';
import { higherWins, other, type Pair, pairOf, type Rules, type Side } from './rules.js';

export const FULL_HP = 100;
export const FULL_CHARGE = 3;
export const ROUNDS = 15;
const VOLTAGE_PER_HP = 100;

export const fightMove = z.enum(['strike', 'throw', 'guard', 'charge', 'signature']);
export type FightMove = z.infer<typeof fightMove>;

/** What a move deals against each answer. */
const DAMAGE: Record<FightMove, Record<FightMove, number>> = {
  strike: { strike: 10, throw: 20, guard: 0, charge: 15, signature: 0 },
  throw: { strike: 0, throw: 10, guard: 25, charge: 10, signature: 0 },
  guard: { strike: 15, throw: 0, guard: 0, charge: 0, signature: 0 },
  charge: { strike: 0, throw: 0, guard: 0, charge: 0, signature: 0 },
  signature: { strike: 45, throw: 45, guard: 10, charge: 45, signature: 30 },
};

const schema = z.object({
  hp: pairOf(z.int()),
  charge: pairOf(z.int()),
  rounds: z.int(),
  /** Side 0's move, which nobody is shown until side 1 has answered it. */
  hidden: fightMove.nullable(),
  last: pairOf(z.object({ move: fightMove, dealt: z.int() })).nullable(),
});
export type Fight = z.infer<typeof schema>;

function chargeAfter(held: number, own: FightMove, theirs: FightMove): number {
  if (own === 'signature') return 0;
  // Unless a strike broke it, charging and firing by turns would beat every other move.
  if (own === 'charge') return theirs === 'strike' ? held : FULL_CHARGE;
  return Math.min(FULL_CHARGE, held + Number(DAMAGE[own][theirs] > DAMAGE[theirs][own]));
}

function exchange({ hp, charge, rounds }: Fight, moves: Pair<FightMove>): Fight {
  const both = <T>(of: (one: Side) => T): Pair<T> => [of(0), of(1)];
  const dealt = (one: Side): number => DAMAGE[moves[one]][moves[other(one)]];
  return {
    hp: both((one) => Math.max(0, hp[one] - dealt(other(one)))),
    charge: both((one) => chargeAfter(charge[one], moves[one], moves[other(one)])),
    rounds: rounds + 1,
    hidden: null,
    last: both((one) => ({ move: moves[one], dealt: dealt(one) })),
  };
}

const toMove = ({ hidden }: Fight): Side => (hidden ? 1 : 0);

export const streetFight = {
  schema,
  start: () => ({ hp: [FULL_HP, FULL_HP], charge: [0, 0], rounds: 0, hidden: null, last: null }),
  toMove,
  moves(fight) {
    const isCharged = fight.charge[toMove(fight)] === FULL_CHARGE;
    return ['strike', 'throw', 'guard', isCharged ? 'signature' : 'charge'];
  },
  play(fight, typed) {
    const move = fightMove.parse(typed);
    return fight.hidden ? exchange(fight, [fight.hidden, move]) : { ...fight, hidden: move };
  },
  verdict: ({ hp, rounds }) => (hp.includes(0) || rounds === ROUNDS ? higherWins(hp) : undefined),
  voltage: ({ hp }, winner) => hp[winner] * VOLTAGE_PER_HP,
} satisfies Rules<Fight>;
