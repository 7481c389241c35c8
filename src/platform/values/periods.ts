import { Temporal } from 'temporal-polyfill';
import { generalFeature } from '../settings/general.feature.js';
import { type Standing } from '../tenancy/standing.js';
import { dateIn, startOfHour } from './calendar.js';

export interface Period {
  readonly from: Date;
  readonly until: Date;
}

export function zoneOf(standing: Standing): string {
  return standing.settings(generalFeature).time_zone;
}

function daysFrom(first: Temporal.PlainDate, days: number, zone: string): Period {
  return { from: startOfHour(first, zone), until: startOfHour(first.add({ days }), zone) };
}

export function dayAround(at: Date, zone: string): Period {
  return daysFrom(dateIn(zone, at.getTime()), 1, zone);
}

/** A week begins on Monday. */
export function weekAround(at: Date, zone: string): Period {
  const today = dateIn(zone, at.getTime());
  return daysFrom(today.subtract({ days: today.dayOfWeek - 1 }), 7, zone);
}

/**
 * The first midnight after `after` that is a whole number of intervals from the anchor's day. Each
 * is counted from the anchor, so February does not pull the 31st down to the 28th for good.
 */
export function nextAnniversary(anchor: Date, months: number, after: Date, zone: string): Date {
  const day = dateIn(zone, anchor.getTime());
  for (let count = 1; ; count += 1) {
    const next = startOfHour(day.add({ months: months * count }), zone);
    if (next > after) return next;
  }
}
