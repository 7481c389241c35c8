import { expect, test } from 'vitest';
import { Curve, PRESETS } from './curves.js';

const LEVELS = [1, 2, 3, 5, 10, 50, 100];
const TOTALS = {
  mee6: [100, 255, 475, 1150, 4675, 268375, 1899250],
  lurkr: [100, 150, 300, 900, 4150, 120150, 490150],
  amari: [35, 55, 115, 355, 1655, 48055, 196055],
  arcane: [75, 250, 525, 1375, 5250, 126250, 502500],
  arcane_exponential: [75, 205, 400, 1025, 4425, 267125, 1896750],
  arcane_flat: [1000, 2000, 3000, 5000, 10000, 50000, 100000],
  tatsu: [70, 278, 625, 1737, 6945, 173612, 694445],
  polaris: [200, 400, 800, 1900, 7000, 255000, 1510000],
  quadratic: [100, 400, 900, 2500, 10000, 250000, 1000000],
  nadeko: [36, 81, 135, 270, 765, 12825, 48150],
  activityrank: [0, 200, 500, 1400, 5400, 127400, 504900],
  points: [55, 120, 195, 375, 1000, 15000, 55000],
};

test.each(PRESETS)('%s asks what that bot asks, and a level begins exactly there', (name) => {
  const curve = Curve.of(name);
  expect(LEVELS.map((level) => curve.xpFor(level))).toEqual(TOTALS[name]);
  expect(TOTALS[name].map((xp) => [curve.levelAt(xp - 1), curve.levelAt(xp)])).toEqual(
    LEVELS.map((level) => [level - 1, level]),
  );
});

test('a custom curve stops at its highest level', () => {
  const curve = Curve.of({ cubic: 0, quadratic: 0.1, linear: 10, constant: 5 }, 30);
  expect([curve.xpFor(10), curve.progressAt(120), curve.progressAt(10 ** 9).levelSize]).toEqual([
    115,
    { level: 10, xpIntoLevel: 5, levelSize: 12 },
    null,
  ]);
});
