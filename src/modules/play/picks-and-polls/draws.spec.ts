import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitList } from '../../../platform/index.js';
import { draw, drawTeams, evenly, readWeighted } from './draws.js';

test.each([
  ['"Alice,Bob, Mary Ann"', ['Alice', 'Bob', 'Mary Ann']],
  [' Alice  Bob ', ['Alice', 'Bob']],
  ['Yes, please | No', ['Yes, please', 'No']],
  ['Doe, Jane\r\nRoe, Rick\n', ['Doe, Jane', 'Roe, Rick']],
  ['<@1><@2> <@3>', ['<@1>', '<@2>', '<@3>']],
  [',,', []],
])('%j is a list', (typed, entries) => {
  expect(splitList(typed)).toEqual(entries);
});

test('teams and those left over hold everyone once', () => {
  const names = fc.uniqueArray(fc.string(), { minLength: 5, maxLength: 40 });
  fc.assert(
    fc.property(names, fc.integer({ min: 1, max: 5 }), (list, size) => {
      const { teams, leftOver } = drawTeams(list, size);
      expect([...teams.flat(), ...leftOver].toSorted()).toEqual(list.toSorted());
      expect(new Set(teams.map(({ length }) => length))).toEqual(new Set([size]));
      expect(leftOver.length).toBeLessThan(size);
    }),
  );
});

test('a weight of 3 comes up three times as often', () => {
  const picks = draw(['Alice:3', 'Bob:1'].map(readWeighted), 40_000, true);
  // The standard deviation is 0.002.
  expect(picks.filter((name) => name === 'Alice').length / picks.length).toBeCloseTo(0.75, 1);
});

test('more picks than names need duplicates', () => {
  expect(() => draw(evenly(['a', 'b']), 3)).toThrow('only 2 entries');
  expect(draw(evenly(['a']), 3, true)).toEqual(['a', 'a', 'a']);
});
