import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { poolOf, splitPool } from './pool.js';

test.each([
  [0, 0n],
  [9, 0n],
  [1239, 123n],
  [5_000_000, 100_000n],
])('%i voltage makes a pool of %i hundredths', (voltage, pool) => {
  expect(poolOf(voltage, { voltage_per_point: 1000, weekly_pool_cap: '1000.00' })).toBe(pool);
});

test('the odd hundredth goes to the largest remainder, and then to the earlier place', () => {
  const shares = (pool, ...voltages) =>
    splitPool(
      pool,
      voltages.map((voltage) => ({ voltage })),
    ).map(({ share }) => share);
  expect(shares(10n, 62, 29, 9)).toEqual([6n, 3n, 1n]);
  expect(shares(100n, 1, 1, 1)).toEqual([34n, 33n, 33n]);
  expect(shares(100n)).toEqual([]);
});

test('shares add up to the pool, each within a hundredth of its exact part', () => {
  const winners = fc.array(fc.record({ voltage: fc.integer({ min: 1 }) }), {
    minLength: 1,
    maxLength: 25,
  });
  fc.assert(
    fc.property(fc.bigInt(0n, 10n ** 14n), winners, (pool, given) => {
      const split = splitPool(pool, given);
      const total = given.reduce((sum, { voltage }) => sum + BigInt(voltage), 0n);
      expect(split.reduce((sum, { share }) => sum + share, 0n)).toBe(pool);
      for (const { share, voltage } of split)
        expect([0n, 1n]).toContain(share - (pool * BigInt(voltage)) / total);
    }),
    { seed: 1 },
  );
});
