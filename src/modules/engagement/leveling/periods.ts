import { DAY, dayIn } from '../../../platform/index.js';

/** 1970-01-05, the first Monday. */
const FIRST_MONDAY = 4;

/** The running numbers of the week and the month in a zone. A week begins on Monday. */
export function periodsAt(timeZone: string, millis: number): { week: number; month: number } {
  const day = new Date(dayIn(timeZone, millis));
  return {
    week: Math.floor((day.getTime() / DAY - FIRST_MONDAY) / 7),
    month: day.getUTCFullYear() * 12 + day.getUTCMonth(),
  };
}
