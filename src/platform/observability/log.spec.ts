import { expect, onTestFinished, test, vi } from 'vitest';
import { createLog } from './log.js';

test('a warning is logged 20 times a minute, and the next says how many were left out', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const lines = [];
  const log = createLog('info', { write: (line) => lines.push(JSON.parse(line)) });

  for (let job = 0; job < 50; job += 1) {
    log.warn({ job }, 'A job failed');
    log.info('A request');
  }
  log.warn('Something else');
  vi.advanceTimersByTime(60_000);
  log.warn({ job: 50 }, 'A job failed');

  expect(lines.filter(({ msg }) => msg === 'A request')).toHaveLength(50);
  expect(lines.filter(({ msg }) => msg === 'A job failed')).toHaveLength(21);
  expect(lines.slice(-2)).toMatchObject([{ msg: 'Something else' }, { job: 50, leftOut: 30 }]);
});
