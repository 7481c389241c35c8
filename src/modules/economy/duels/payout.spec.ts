import { expect, test } from 'vitest';
import { afterWin, feeOf } from './payout.js';

const DEFAULTS = { bonus_streak: 10, bonus_multiplier: 5 };
const NO_STREAK = { length: 0, wins: [] };

const winOf = (opponent, stake, percent = 5) => ({
  opponentId: String(opponent),
  stake,
  fee: feeOf(stake, percent),
});
const winsAt = (count, stake, percent = 5) =>
  Array.from({ length: count }, (_, opponent) => winOf(opponent, stake, percent));

function bonuses(wins, rule = DEFAULTS, from = NO_STREAK) {
  let streak = from;
  return wins.map((win) => {
    const after = afterWin(streak, win, rule);
    streak = after.streak;
    return after.bonus;
  });
}

test('every tenth win at 100 against different opponents adds 760 to the prize of 190', () => {
  const ten = [...Array(9).fill(0n), 76_000n];
  expect(bonuses([...winsAt(10, 10_000n), ...winsAt(10, 10_000n)])).toEqual([...ten, ...ten]);
});

test.each([
  ['a smaller stake sets the bonus', winOf('other', 100n), 760n],
  ['a larger stake does not raise it', winOf('other', 1_000_000n), 76_000n],
  ['a stake whose fee rounds to nothing leaves none', winOf('other', 9n), 0n],
  ['an opponent who was beaten before leaves none', winOf(3, 10_000n), 0n],
])('anywhere in a streak, %s', (_name, odd, bonus) => {
  for (const place of [0, 5, 9])
    expect(bonuses(winsAt(9, 10_000n).toSpliced(place, 0, odd)).at(-1)).toBe(bonus);
});

test('wins of which only the number is known earn no bonus', () => {
  expect(bonuses(winsAt(1, 10_000n), DEFAULTS, { length: 9, wins: [] })).toEqual([0n]);
});

test('a change of the rule pays no win a second time', () => {
  let streak = NO_STREAK;
  for (const win of winsAt(10, 10_000n)) ({ streak } = afterWin(streak, win, DEFAULTS));
  const rule = { ...DEFAULTS, bonus_streak: 11 };
  expect(afterWin(streak, winOf('other', 10_000n), rule).bonus).toBe(0n);
});

/**
 * Give each streak a worth: 2^k - 1 times the smallest fee of its k wins. Before any duel, all
 * streaks are worth nothing, and none is ever worth less. If no duel is expected to raise a group's
 * points plus its streaks' worth, then no sequence of duels is expected to raise its points,
 * however many they are and whomever they pair.
 */
function worthOf({ wins }) {
  const [smallest = 0n] = wins.map(({ fee }) => fee).sort((a, b) => Number(a - b));
  return (2n ** BigInt(wins.length) - 1n) * smallest;
}

/** Twice what one duellist expects: half of the fee, and an even chance to lose the streak. */
function twiceExpectedGain(streak, win, rule) {
  const won = afterWin(streak, win, rule);
  return won.bonus + worthOf(won.streak) - 2n * worthOf(streak) - win.fee;
}

test('under no settings does a duel raise what a member can expect', () => {
  const stakes = [1n, 9n, 10n, 49n, 50n, 10_000n, 10n ** 14n];
  const gains = [];
  let paid = 0;
  for (const length of [2, 3, 4, 5, 6, 7, 10, 25, 100])
    for (const multiplier of [1, 2, 5, 10])
      for (const percent of [0, 1, 5, 50])
        for (const built of stakes) {
          const rule = { bonus_streak: length, bonus_multiplier: multiplier };
          let streak = NO_STREAK;
          for (const win of winsAt(length, built, percent)) {
            for (const stake of stakes) {
              const next = winOf('new', stake, percent);
              if (twiceExpectedGain(streak, next, rule) > 0n) gains.push({ rule, streak, next });
              if (afterWin(streak, next, rule).bonus > 0n) paid += 1;
            }
            ({ streak } = afterWin(streak, win, rule));
          }
        }
  expect(gains.slice(0, 1)).toEqual([]);
  expect(paid).toBeGreaterThan(1000);
});
