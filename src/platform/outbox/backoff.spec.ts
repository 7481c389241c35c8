import { expect, test } from 'vitest';
import { ATTEMPTS_IN_AN_OUTAGE, backoffMs } from './backoff.js';

const pauses = (count, isUnanswered) =>
  Array.from({ length: count }, (_, index) => backoffMs(index + 1, isUnanswered) / 1000);
const sum = (seconds) => seconds.reduce((total, each) => total + each, 0);

test('the pause doubles, up to ten minutes', () => {
  expect(pauses(12, false)).toEqual([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 600, 600]);
});

test('an unanswered call is tried closely for three minutes, and in all for a day', () => {
  expect(Math.max(...pauses(15, true))).toBe(16);
  expect(sum(pauses(15, true))).toBeGreaterThan(180);
  expect(sum(pauses(ATTEMPTS_IN_AN_OUTAGE - 1, true)) / 3600).toBeCloseTo(24, 0);
});
