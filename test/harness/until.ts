import { setTimeout as sleep } from 'node:timers/promises';

/** Waits for a condition, and returns its value. */
export async function until(what, check, timeoutMs = 45_000) {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    const value = await check();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(15);
  }
}
