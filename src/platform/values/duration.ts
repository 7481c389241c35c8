import { z } from 'zod';
import { DAY, HOUR, MINUTE, SECOND } from '../clock.js';
import { plural } from './text.js';

const UNITS: readonly { name: string; spelling: RegExp; ms: number }[] = [
  { name: 'week', spelling: /^(w|wks?|weeks?)$/, ms: 7 * DAY },
  { name: 'day', spelling: /^(d|days?)$/, ms: DAY },
  { name: 'hour', spelling: /^(h|hrs?|hours?)$/, ms: HOUR },
  { name: 'minute', spelling: /^(m|mins?|minutes?)$/, ms: MINUTE },
  { name: 'second', spelling: /^(s|secs?|seconds?)$/, ms: SECOND },
];

/** Reads `10m`, `1h30m`, `1.5 hours` or `2 days and 3 hours` as milliseconds. */
export function parseDuration(typed: string): number | undefined {
  const text = typed
    .toLowerCase()
    .replace(/,\s|\band\b/g, ' ')
    .trim();
  const parts = [...text.matchAll(/\s*(\d{1,9}(?:\.\d{1,3})?)\s*([a-z]+)/gy)];
  if (!text || parts.map(([part]) => part).join('') !== text) return undefined;

  let total = 0;
  for (const [, count = '', spelling = ''] of parts) {
    const unit = UNITS.find((candidate) => candidate.spelling.test(spelling));
    if (!unit) return undefined;
    total += Number(count) * unit.ms;
  }
  return Math.round(total);
}

/** The two largest units, from days down: `2 days 3 hours`. */
export function formatDuration(milliseconds: number): string {
  const parts: string[] = [];
  let rest = milliseconds;
  for (const { name, ms } of UNITS.slice(1)) {
    if (rest >= ms) parts.push(plural(Math.floor(rest / ms), name));
    rest %= ms;
  }
  return parts.slice(0, 2).join(' ') || '0 seconds';
}

/** A duration as a person types it, within limits, as milliseconds. */
export function duration({ min = SECOND, max }: { min?: number; max: number }) {
  return z
    .string()
    .max(100)
    .transform(parseDuration)
    .pipe(
      z
        .number('must be a duration, such as 10m, 1h30m or 2 days')
        .min(min, `must be at least ${formatDuration(min)}`)
        .max(max, `must be at most ${formatDuration(max)}`),
    );
}
