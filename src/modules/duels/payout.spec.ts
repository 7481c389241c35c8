import { expect, test } from 'vitest';
import { feeOf, payoutOf } from './payout.js';

test.each([
  [10_000n, 1, 19_000n, 0n],
  [10_000n, 9, 19_000n, 0n],
  [10_000n, 10, 95_000n, 76_000n],
  [10_000n, 11, 19_000n, 0n],
  [10_000n, 20, 95_000n, 76_000n],
  [1n, 1, 2n, 0n],
])('a stake of %s on win %i in a row pays %s', (stake, streak, payout, bonus) => {
  const rule = { bonus_streak: 10, bonus_multiplier: 5 };
  expect(payoutOf({ stake, fee: feeOf(stake, 5) }, streak, rule)).toEqual({ payout, bonus });
});
