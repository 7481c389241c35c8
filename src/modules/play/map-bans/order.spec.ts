import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { choose, draftOrder, made, mapOrder, mapsOf, nextStep, remaining } from './order.js';

const picks = fc.array(fc.nat(), { minLength: 1 });

function playOut(size, steps, picked) {
  const pool = Array.from({ length: size }, (_, at) => `entry ${at}`);
  const progress = { pool, steps, sides: ['CT', 'T'], choices: [] };
  for (let turn = 0; nextStep(progress); turn += 1) {
    const { options } = nextStep(progress);
    expect(options.length).toBeGreaterThan(1);
    expect(turn).toBeLessThan(steps.length);
    progress.choices = choose(progress, options[picked[turn % picked.length] % options.length]);
  }
  return progress;
}

test.each([
  [1, 'ban0 ban1 ban0 ban1 ban0 ban1 side0'],
  [3, 'ban0 ban1 pick0 side1 pick1 side0 ban0 ban1 side0'],
  [5, 'ban0 ban1 pick0 side1 pick1 side0 pick0 side1 pick1 side0 side0'],
])('seven maps, best of %i', (bestOf, order) => {
  expect(
    mapOrder(7, bestOf)
      .map(({ action, captain }) => action + captain)
      .join(' '),
  ).toBe(order);
});

test('any map ban ends with as many different maps as its format, none of them banned', () => {
  fc.assert(
    fc.property(fc.constantFrom(1, 3, 5), fc.nat(45), picks, (bestOf, spare, picked) => {
      const end = playOut(bestOf + spare, mapOrder(bestOf + spare, bestOf), picked);
      const maps = mapsOf(end);
      const banned = made(end)
        .filter(({ action }) => action === 'ban')
        .map(({ choice }) => choice);
      expect(maps).toHaveLength(bestOf);
      expect([...maps.map(({ map }) => map), ...banned].toSorted()).toEqual(end.pool.toSorted());
      for (const { pickedBy, sideChosenBy } of maps) expect(pickedBy).not.toBe(sideChosenBy);
    }),
  );
});

test('any draft of players ends with everyone picked, in teams that differ by one at most', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 50 }), picks, (size, picked) => {
      const end = playOut(size, draftOrder(0, size), picked);
      expect(remaining(end)).toEqual([]);
      expect(made(end).filter(({ captain }) => captain === 0)).toHaveLength(Math.ceil(size / 2));
    }),
  );
});
