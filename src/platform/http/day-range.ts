import { z } from 'zod';
import { invalidRequest } from '../errors.js';
import { DAY } from '../clock.js';

const DEFAULT_DAYS = 30;
const MAX_DAYS = 731;

export const dayRangeQuery = z.object({
  from: z.iso
    .date()
    .optional()
    .meta({ description: `By default ${DEFAULT_DAYS} days are covered, and ${MAX_DAYS} at most.` }),
  to: z.iso.date().optional().meta({ description: 'Included. By default today, in UTC.' }),
});
export type DayRangeQuery = z.infer<typeof dayRangeQuery>;

export interface DayRange {
  readonly start: Date;
  /** The first instant after the last day. */
  readonly end: Date;
  /** As `YYYY-MM-DD`, oldest first. */
  readonly days: readonly string[];
}

/** The UTC days that a report with a row for each day was asked for. */
export function dayRangeOf({ from, to }: DayRangeQuery, now: Date): DayRange {
  const end = Date.parse(to ?? now.toISOString().slice(0, 10)) + DAY;
  const start = from ? Date.parse(from) : end - DEFAULT_DAYS * DAY;
  const length = (end - start) / DAY;
  if (length < 1 || length > MAX_DAYS || start < 0) {
    throw invalidRequest(`from: must be after 1969, and 0 to ${MAX_DAYS - 1} days before to`);
  }
  const days = Array.from({ length }, (_, index) =>
    new Date(start + index * DAY).toISOString().slice(0, 10),
  );
  return { start: new Date(start), end: new Date(end), days };
}
