import { Temporal } from 'temporal-polyfill';
import { dateIn, invalidRequest, startOfHour } from '../../../platform/index.js';

export const PERIODS = {
  today: 'Today',
  yesterday: 'Yesterday',
  week: 'This week',
  month: 'This month',
  all: 'All time',
} as const;

export interface PeriodChoice {
  readonly period?: keyof typeof PERIODS | undefined;
  readonly year?: number | undefined;
  readonly month?: number | undefined;
  readonly day?: number | undefined;
  readonly start_hour?: number | undefined;
  /** The last hour that counts. */
  readonly end_hour?: number | undefined;
}

export interface Period {
  readonly from: Date;
  /** The first instant that no longer counts. */
  readonly to: Date;
}

/**
 * A named period, or a date in the guild's zone. A year alone is the whole year, and a month with
 * no day the whole month. What is left out before the parts given is today's.
 */
export function periodOf(choice: PeriodChoice, timeZone: string, now: number): Period {
  const { period, year, month, day, start_hour: first = 0, end_hour: last = 23 } = choice;
  const hasHours = choice.start_hour !== undefined || choice.end_hour !== undefined;
  if (period && (year ?? month ?? day))
    throw invalidRequest('period: give a period or a date, not both');
  if (first > last) throw invalidRequest('end_hour: must not be before start_hour');

  const [start, end] = daysOf(choice, dateIn(timeZone, now));
  if (!hasHours) return { from: startOfHour(start, timeZone), to: startOfHour(end, timeZone) };
  if (start.until(end).days !== 1)
    throw invalidRequest('start_hour: hours can narrow one day only');
  return { from: startOfHour(start, timeZone, first), to: startOfHour(start, timeZone, last + 1) };
}

function daysOf(
  { period, year, month, day }: PeriodChoice,
  today: Temporal.PlainDate,
): [Temporal.PlainDate, Temporal.PlainDate] {
  const lasting = (
    start: Temporal.PlainDate,
    length: Temporal.DurationLike,
  ): [Temporal.PlainDate, Temporal.PlainDate] => [start, start.add(length)];
  if (period === 'all') return [new Temporal.PlainDate(2015, 1, 1), today.add({ days: 1 })];
  if (period === 'yesterday') return lasting(today.subtract({ days: 1 }), { days: 1 });
  if (period === 'week') return lasting(today.subtract({ days: today.dayOfWeek - 1 }), { days: 7 });
  if (period === 'month') return lasting(today.with({ day: 1 }), { months: 1 });

  const firstOfMonth = new Temporal.PlainDate(year ?? today.year, month ?? today.month, 1);
  if (day) {
    if (day > firstOfMonth.daysInMonth)
      throw invalidRequest(`day: that month has ${firstOfMonth.daysInMonth} days`);
    return lasting(firstOfMonth.with({ day }), { days: 1 });
  }
  if (month) return lasting(firstOfMonth, { months: 1 });
  return year
    ? lasting(firstOfMonth.with({ month: 1 }), { years: 1 })
    : lasting(today, { days: 1 });
}
