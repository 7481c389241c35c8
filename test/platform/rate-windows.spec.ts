import { expect, test } from 'vitest';
import { DAY, MINUTE, RateWindowsService } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

// These two are why PostgreSQL's windows are not counted by rate-limiter-flexible.
const world = useWorld();
const count = async (key) => (await world.get(RateWindowsService).count(key)).used;

test("a window in PostgreSQL ends by Galvan's clock", async () => {
  expect([await count('ends'), await count('ends')]).toEqual([1, 2]);

  world.clock.advance(MINUTE);

  expect(await count('ends')).toBe(1);
});

test('a window that was opened while a clock was a day ahead holds nobody', async () => {
  await world.sql(`insert into rate_windows (key, used, ends_at) values ('ahead', 500, $1)`, [
    world.clock.after(DAY),
  ]);

  expect(await world.get(RateWindowsService).read('ahead')).toBeUndefined();
  expect(await count('ahead')).toBe(1);
});
