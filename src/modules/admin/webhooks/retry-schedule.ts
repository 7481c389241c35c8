import { DAY, HOUR, MINUTE, SECOND } from '../../../platform/index.js';

const DELAYS = [
  5 * SECOND,
  5 * MINUTE,
  30 * MINUTE,
  ...[2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR),
];
const JITTER = 0.1;

/** The wait after this many failed attempts, or nothing after the last. */
export function retryDelay(
  failures: number,
  retryAfter: string | undefined,
  now: number,
): number | undefined {
  const delay = DELAYS[failures - 1];
  if (delay === undefined) return undefined;
  const spread = Math.round(delay * (1 + Math.random() * JITTER));
  return Math.max(spread, Math.min(askedWait(retryAfter ?? '', now), DAY));
}

/** `Retry-After` is seconds or a date. */
function askedWait(header: string, now: number): number {
  return /^\d+$/.test(header) ? Number(header) * SECOND : Date.parse(header) - now || 0;
}
