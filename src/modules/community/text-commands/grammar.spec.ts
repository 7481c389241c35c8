import { expect, test } from 'vitest';
import { readPicking, readTeams } from './grammar.js';

test.each([
  ['"Alice,Bob,Charlie" 2', '"Alice,Bob,Charlie"', 2, false],
  ['Alice Bob 2 yes', 'Alice Bob', 2, true],
  ['Alice:3,Bob:1 4 duplicate', 'Alice:3,Bob:1', 4, true],
  ['maybe no yes', 'maybe no yes', undefined, false],
  ['1, 2, 3', '1, 2, 3', undefined, false],
  ['1, 2, 3 2', '1, 2, 3', 2, false],
])('picking from %s', (typed, list, count, again) => {
  expect(readPicking(typed)).toEqual({ list, count, allow_duplicates: again });
});

test.each([
  ['a b c d 2', 'a b c d', 2, undefined],
  ['a b c d 3 1', 'a b c d', 3, 1],
  ['"Team 1, Team 2" 1', '"Team 1, Team 2"', 1, undefined],
])('teams from %s', (typed, list, size, count) => {
  expect(readTeams(typed)).toEqual({ list, team_size: size, num_teams: count });
});
