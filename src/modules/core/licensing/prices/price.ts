import type Stripe from 'stripe';

export const INTERVALS = ['day', 'week', 'month', 'year'] as const;

/** What a buyer chooses between. */
export const BILLING_PERIODS = ['month', 'year'] as const;
export type BillingPeriod = (typeof BILLING_PERIODS)[number];

export interface Money {
  /** In whole units, such as dollars. Only ever shown: the store does the sums. */
  readonly amount: number;
  readonly currency: string;
}

export interface Price extends Money {
  /** Null for a single payment. */
  readonly interval: (typeof INTERVALS)[number] | null;
  readonly intervalCount: number;
}

// Stripe's own lists, which differ from ISO 4217: it writes ISK and UGX with two decimals.
const NO_DECIMALS = 'bif clp djf gnf jpy kmf krw mga pyg rwf vnd vuv xaf xof xpf'.split(' ');
const THREE_DECIMALS = 'bhd jod kwd omr tnd'.split(' ');

/** Stripe counts in a currency's smallest unit. */
export function stripeMoney(smallestUnits: number, currency: string): Money {
  if (NO_DECIMALS.includes(currency)) return { amount: smallestUnits, currency };
  return { amount: smallestUnits / (THREE_DECIMALS.includes(currency) ? 1000 : 100), currency };
}

/** Nothing for a price without one amount, such as a tiered one. */
export function stripePrice({ unit_amount, currency, recurring }: Stripe.Price): Price | undefined {
  if (unit_amount === null) return undefined;
  return {
    ...stripeMoney(unit_amount, currency),
    interval: INTERVALS.find((interval) => interval === recurring?.interval) ?? null,
    intervalCount: recurring?.interval_count ?? 1,
  };
}

/** Whop gives a plan's period in days. */
export function whopPrice(money: Money, days: number | null): Price {
  if (days === null) return { ...money, interval: null, intervalCount: 1 };
  if (days === 30) return { ...money, interval: 'month', intervalCount: 1 };
  if (days === 365) return { ...money, interval: 'year', intervalCount: 1 };
  return { ...money, interval: 'day', intervalCount: days };
}

/** Nothing for any other term, such as a quarter. */
export function periodOf(price: Price | undefined): BillingPeriod | undefined {
  return BILLING_PERIODS.find((period) => period === price?.interval && price.intervalCount === 1);
}

export function formatMoney({ amount, currency }: Money): string {
  // Whop also prices in coins, whose codes Intl refuses or rounds to nothing.
  if (!Intl.supportedValuesOf('currency').includes(currency.toUpperCase())) {
    return `${amount} ${currency.toUpperCase()}`;
  }
  const style = { style: 'currency', currency, maximumFractionDigits: 3 } as const;
  return new Intl.NumberFormat('en', style).format(amount);
}

/** Such as `$15.00 a month`. */
export function formatPrice(price: Price): string {
  const { interval, intervalCount } = price;
  if (!interval) return `${formatMoney(price)} once`;
  const term = intervalCount === 1 ? `a ${interval}` : `every ${intervalCount} ${interval}s`;
  return `${formatMoney(price)} ${term}`;
}
