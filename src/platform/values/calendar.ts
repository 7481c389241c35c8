import { LRUCache } from 'lru-cache';
import { Temporal } from 'temporal-polyfill';
import { MINUTE } from '../clock.js';

/** Every zone's hours and days begin on a quarter of a UTC hour. */
export const QUARTER_HOUR = 15 * MINUTE;

export function dateIn(timeZone: string, millis: number): Temporal.PlainDate {
  return Temporal.Instant.fromEpochMilliseconds(millis).toZonedDateTimeISO(timeZone).toPlainDate();
}

const days = new LRUCache<string, string>({ max: 5000 });

/** The day as `YYYY-MM-DD`. It is cached, and quick enough to call for each guild in a batch. */
export function dayIn(timeZone: string, millis: number): string {
  const key = `${timeZone} ${Math.floor(millis / QUARTER_HOUR)}`;
  const day = days.get(key) ?? dateIn(timeZone, millis).toString();
  days.set(key, day);
  return day;
}

/** When an hour of a day begins in a zone. Hour 24 is the next day's beginning. */
export function startOfHour(date: Temporal.PlainDate, timeZone: string, hour = 0): Date {
  return new Date(
    date.toPlainDateTime().add({ hours: hour }).toZonedDateTime(timeZone).epochMilliseconds,
  );
}
