import { MINUTE, SECOND } from '../clock.js';

const LONGEST_MS = 10 * MINUTE;
/** With the longest backoff, a day. Discord's bad days are not the job's fault. */
export const ATTEMPTS_IN_AN_OUTAGE = 162;
/** So many further attempts keep the pause of the fifth, 16 seconds. */
const CLOSE_ATTEMPTS = 10;
const LAST_DOUBLED = 5;

/**
 * The pause after a failed attempt doubles each time. A call that got no answer may have worked, and
 * Discord remembers its nonce for a few minutes only, so for that long the attempts stay close.
 */
export function backoffMs(attempts: number, isUnanswered: boolean): number {
  const close = isUnanswered ? Math.min(Math.max(attempts - LAST_DOUBLED, 0), CLOSE_ATTEMPTS) : 0;
  return Math.min(SECOND * 2 ** (attempts - close - 1), LONGEST_MS);
}
