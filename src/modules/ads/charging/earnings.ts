import { DAY } from '../../../platform/index.js';
import { CENT } from './micros.js';

/** What the database knows of a publisher's money. */
export interface Figures {
  readonly balance: number;
  /** Funded by flagged payments, and still in the balance. */
  readonly withheld: number;
  /** Returned by reversed transfers, and not released. */
  readonly reversed: number;
  /** The days that are still held, oldest first, without what is withheld of them. */
  readonly recent: readonly { day: number; earned: number }[];
}

export interface Earnings {
  readonly balance: number;
  readonly frozen: number;
  readonly held: number;
  /** Neither frozen nor held. It is negative when more has left the balance than was free. */
  readonly free: number;
  /** When each day's earnings leave the hold. */
  readonly holds: readonly { endsAt: number; amount: number }[];
}

export function earningsOf(figures: Figures, holdDays: number): Earnings {
  const { balance, withheld, reversed, recent } = figures;
  const tooNew = recent.reduce((sum, { earned }) => sum + earned, 0);
  const frozen = Math.max(0, Math.min(balance, withheld + reversed));
  return {
    balance,
    frozen,
    held: Math.max(0, Math.min(balance - frozen, tooNew)),
    free: balance - withheld - reversed - tooNew,
    holds: recent.map(({ day, earned }) => ({
      endsAt: (day + holdDays + 1) * DAY,
      amount: earned,
    })),
  };
}

export function inWholeCents(amount: number): number {
  return Math.floor(amount / CENT) * CENT;
}

/** The first time from `earliest` on at which what has been earned so far reaches the minimum. */
export function nextPayout({ free, holds }: Earnings, minimum: number, earliest: number) {
  const times = [earliest, ...holds.map(({ endsAt }) => endsAt).filter((at) => at > earliest)];
  return times
    .map((dueAt) => {
      const ended = holds.filter(({ endsAt }) => endsAt <= dueAt);
      return { dueAt, amount: inWholeCents(ended.reduce((sum, hold) => sum + hold.amount, free)) };
    })
    .find(({ amount }) => amount >= minimum);
}
