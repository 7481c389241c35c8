import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { draw, drawOrder } from './draw.js';

test('the prizes go to distinct entries that may win, differ by a hundredth at most, and make the pot', async () => {
  const entry = fc.record({ tickets: fc.integer({ min: 1, max: 100 }), mayWin: fc.boolean() });
  await fc.assert(
    fc.property(
      fc.string(),
      fc.array(entry),
      fc.integer({ min: 1, max: 50 }),
      fc.bigInt(100n, 10n ** 15n),
      (seed, entries, winnerCount, pot) => {
        const won = draw(seed, entries, { winnerCount, pot }, ({ mayWin }) => mayWin).filter(
          ({ prize }) => prize !== null,
        );
        const eligible = entries.filter(({ mayWin }) => mayWin);
        expect(new Set(won.map(({ entry }) => entry)).size).toBe(
          Math.min(winnerCount, eligible.length),
        );
        expect(won.every(({ entry, prize }) => entry.mayWin && won[0].prize - prize <= 1n)).toBe(
          true,
        );
        expect(won.reduce((sum, { prize }) => sum + prize, 0n)).toBe(eligible.length ? pot : 0n);
      },
    ),
  );
});

test('three tickets are drawn first three times as often as one', () => {
  const entries = [{ tickets: 1 }, { tickets: 3 }];
  const firsts = Array.from(
    { length: 4000 },
    (_, seed) => drawOrder(String(seed), entries).next().value,
  );
  expect(firsts.filter(({ tickets }) => tickets === 3).length / 4000).toBeCloseTo(0.75, 1);
});
