import { z } from 'zod';
import {
  higherWins,
  other,
  pairOf,
  type Rules,
  side,
  type Side,
  type Table,
  withSide,
} from './rules.js';

export const DUEL_HP = 12;
const ARMOUR = 12;
/** Two players could otherwise miss for ever. */
const MOST_TURNS = 100;

const attackSchema = z.object({ by: side, roll: z.int(), damage: z.int() });
export type Attack = z.infer<typeof attackSchema>;

const schema = z.object({ hp: pairOf(z.int()), turns: z.int(), last: z.array(attackSchema) });
export type DiceDuel = z.infer<typeof schema>;

function attack(by: Side, roll: number, table: Table): Attack {
  if (roll <= ARMOUR) return { by, roll, damage: 0 };
  return { by, roll, damage: table.roll(6) * (roll === 20 ? 2 : 1) };
}

const toMove = ({ turns }: DiceDuel): Side => (turns % 2 === 0 ? 0 : 1);

export const diceDuel: Rules<DiceDuel> = {
  schema,
  start: () => ({ hp: [DUEL_HP, DUEL_HP], turns: 0, last: [] }),
  toMove,
  moves: () => ['attack'],
  play(duel, _move, table) {
    const own = attack(toMove(duel), table.roll(20), table);
    // A fumble gives the opponent a free attack, which cannot be fumbled.
    const last = own.roll === 1 ? [own, attack(other(own.by), table.roll(19) + 1, table)] : [own];
    const hp = last.reduce(
      (left, { by, damage }) => withSide(left, other(by), Math.max(0, left[other(by)] - damage)),
      duel.hp,
    );
    return { hp, turns: duel.turns + 1, last };
  },
  verdict: ({ hp, turns }) => (hp.includes(0) || turns === MOST_TURNS ? higherWins(hp) : undefined),
};
