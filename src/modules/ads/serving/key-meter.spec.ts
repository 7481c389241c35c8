import { expect, test } from 'vitest';
import { KeyMeter } from './key-meter.js';

test.each([
  [49, 200],
  [50, 500],
  [249, 500],
  [250, 1000],
  [749, 1000],
  [750, 2000],
])('%i clicks allow two bots %i requests a minute', (recentClicks, limit) => {
  const reading = { recentClicks, maxBots: 5, bots: {}, minuteStartedAt: new Date(0) };
  const meter = new KeyMeter(reading, Date.now());
  for (const bot of ['a', 'b', 'a']) meter.count('requests', bot);
  expect(meter.limit).toBe(limit);
});
