import { Temporal } from 'temporal-polyfill';

export const WEEKDAYS = [
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
  'sunday',
] as const;

export interface Schedule {
  readonly weekday: (typeof WEEKDAYS)[number];
  readonly time: string;
  readonly timeZone: string;
}

/**
 * The first end of a cycle after the given instant. A time that a clock change skips falls just
 * after the change, and one that it repeats counts only the first time.
 */
export function nextCycleEnd(after: Date, { weekday, time, timeZone }: Schedule): Date {
  const today = Temporal.Instant.fromEpochMilliseconds(after.getTime())
    .toZonedDateTimeISO(timeZone)
    .toPlainDate();
  const daysAhead = (WEEKDAYS.indexOf(weekday) + 1 - today.dayOfWeek + 7) % 7;
  const endIn = (days: number): number =>
    today.add({ days }).toZonedDateTime({ timeZone, plainTime: time }).epochMilliseconds;

  const thisWeek = endIn(daysAhead);
  return new Date(thisWeek > after.getTime() ? thisWeek : endIn(daysAhead + 7));
}
