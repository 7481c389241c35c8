import { readFileSync } from 'node:fs';
import { expect, inject, test } from 'vitest';
import { skipIfUnprovable } from '../harness/needs.js';
import { refusalSites } from '../harness/refusal-sites.js';

/** These send random input or race on purpose, so what they meet is not tested by them. */
const BY_CHANCE = ['bad-input.spec.ts', 'collusion.spec.ts'];

// This file runs after all the others, and passes only in a run of the whole suite.
test('every place in the source that makes a refusal is reached by some test', () => {
  const met = new Set(
    readFileSync(inject('refusalLog'), 'utf8')
      .split('\n')
      .map((line) => line.split('\t'))
      .filter(([, file]) => !BY_CHANCE.includes(file))
      .map(([site]) => site),
  );
  const sites = refusalSites();
  expect(sites.length).toBeGreaterThan(0);
  const unreached = sites.filter((site) => !met.has(site));
  skipIfUnprovable(unreached);
  expect(unreached).toEqual([]);
});
