import { expect, test } from 'vitest';
import { WorkPace } from './work-pace.js';

/** How long these pieces of work take one after another, on a clock that only they move. */
async function timeFor(pieces) {
  let now = 0;
  const pace = new WorkPace({ now: () => now, sleep: async (ms) => void (now += ms) });
  for (const [guildId, ms] of pieces) await pace.run(guildId, async () => void (now += ms));
  return now;
}

const many = (piece) => Array.from({ length: 100 }, (_, index) => piece(index));

test('a guild that never stops gets under a fifth of the time', async () => {
  expect(await timeFor(many(() => ['busy', 200]))).toBeGreaterThan(5 * 100 * 200);
});

test('quick work, a first piece and other guilds never rest', async () => {
  expect(await timeFor(many(() => ['busy', 15]))).toBe(1500);
  expect(await timeFor(many((index) => [`guild ${index}`, 2000]))).toBe(200_000);
});

test('one long piece is followed by five seconds of rest at most', async () => {
  expect(
    await timeFor([
      ['busy', 60_000],
      ['busy', 0],
    ]),
  ).toBe(65_000);
});
