import { defineConfig } from 'vitest/config';
import { LEFT_OUT } from './test/harness/left-out.js';
import { markRefusalSites } from './test/harness/refusal-sites.js';
import { SlowFirst } from './test/harness/slow-first.js';

const LAST_TESTS = ['test/contracts/every-command.spec.ts', 'test/contracts/every-refusal.spec.ts'];

const oxc = { decorator: { legacy: true, emitDecoratorMetadata: true } };
const shared = {
  // Each file has its own database and application, so files may share loaded modules.
  isolate: false,
  // Tests wait a third of the time, so three workers keep two cores busy.
  maxWorkers: Number(process.env.TEST_WORKERS ?? 3),
  execArgv: ['--max-semi-space-size=64'],
  testTimeout: 60_000,
  hookTimeout: 60_000,
  expect: { requireAssertions: true, poll: { timeout: 20_000 } },
};

export default defineConfig({
  oxc,
  test: {
    globalSetup: ['test/harness/database-server.ts'],
    projects: [
      {
        oxc,
        plugins: [markRefusalSites],
        test: {
          ...shared,
          name: 'suite',
          include: ['src/**/*.spec.ts', 'web/src/**/*.spec.ts', 'test/**/*.spec.ts'],
          exclude: [...LAST_TESTS, ...LEFT_OUT.map(({ file }) => file)],
          setupFiles: ['test/harness/refusal-log.ts'],
        },
      },
      { oxc, test: { ...shared, name: 'last', include: LAST_TESTS, sequence: { groupOrder: 1 } } },
    ],
    sequence: { sequencer: SlowFirst },
    slowTestThreshold: 10_000,
    reporters: ['default', './test/harness/closing-line.ts'],
  },
});
