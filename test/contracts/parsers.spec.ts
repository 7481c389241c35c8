import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const count = Number(process.env.FUZZ_INPUTS ?? 20);
const TIMEOUT_MS = 120_000 + count * 1000;

/** In a thread, which ends with an error if a parser outgrows its memory. */
async function fuzz(options) {
  const worker = new Worker(new URL('../fuzz/fuzz.thread.js', import.meta.url), {
    workerData: { seed, count, ...options },
    execArgv: ['--no-warnings'],
    resourceLimits: { maxOldGenerationSizeMb: 400 },
  });
  try {
    return (await once(worker, 'message'))[0];
  } finally {
    await worker.terminate();
  }
}

test.each(['parsers', 'patterns'])(
  'the %s take linear time, and fail only by refusing',
  async (kind) => {
    const { tried, faults } = await fuzz({ kind });
    expect(tried).toBeGreaterThan(20);
    expect(faults).toEqual([]);
  },
  TIMEOUT_MS,
);

test(
  'the fuzzer finds a pattern that takes quadratic time',
  async () => {
    const { faults } = await fuzz({
      kind: 'control',
      seed: 1,
      count: 50,
      capMs: 20,
      stopAfterMs: 500,
    });
    expect(faults).toEqual([expect.stringContaining('too slow')]);
  },
  TIMEOUT_MS,
);
