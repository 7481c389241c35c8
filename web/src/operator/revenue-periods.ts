import type { AdRevenueDay, RevenueDay } from '@galvan/sdk';

export interface RevenuePeriod {
  /** A day or a month: `2027-01-06` or `2027-01`. */
  readonly name: string;
  readonly subscriptions: number;
  readonly trials: number;
  readonly started: number;
  readonly ended: number;
  /** Those that ended, as a share of all that were paying at some time in the period. */
  readonly churn: number;
  readonly trialsStarted: number;
  readonly trialsConverted: number;
  /** By currency, in whole units, less what went back. */
  readonly revenue: ReadonlyMap<string, number>;
  readonly adMicros: number;
}

function sum<Item>(items: readonly Item[], figure: (item: Item) => number): number {
  return items.reduce((total, item) => total + figure(item), 0);
}

export function periodOf(name: string, days: RevenueDay[], ads: AdRevenueDay[]): RevenuePeriod {
  const { subscriptions = 0, trials = 0 } = days.at(-1) ?? {};
  const ended = sum(days, (day) => day.subscriptions_ended);
  const revenue = new Map<string, number>();
  for (const { currency, paid, returned } of days.flatMap((day) => day.revenue)) {
    revenue.set(currency, (revenue.get(currency) ?? 0) + paid - returned);
  }
  return {
    name,
    subscriptions,
    trials,
    started: sum(days, (day) => day.subscriptions_started),
    ended,
    churn: ended && ended / (subscriptions + ended),
    trialsStarted: sum(days, (day) => day.trials_started),
    trialsConverted: sum(days, (day) => day.trials_converted),
    revenue,
    adMicros: sum(ads, (day) => day.kept_micros),
  };
}

/** Newest first. */
export function monthsOf(days: RevenueDay[], ads: AdRevenueDay[]): RevenuePeriod[] {
  const months = new Set(days.map(({ day }) => day.slice(0, 7)));
  return [...months].reverse().map((month) => {
    const isInMonth = ({ day }: { day: string }) => day.startsWith(month);
    return periodOf(month, days.filter(isInMonth), ads.filter(isInMonth));
  });
}
