import { DAY } from '../../platform/index.js';

/** Caps, budgets and reports count in UTC days, numbered from 1970. */
export function dayOf(millis: number): number {
  return Math.floor(millis / DAY);
}

export function dateOf(day: number): string {
  return new Date(day * DAY).toISOString().slice(0, 10);
}
