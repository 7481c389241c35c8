import { z } from 'zod';
import { formatCount } from '../../../platform/index.js';

export const CENT = 10_000;
export const DOLLAR = 100 * CENT;

export const LARGEST_BID = 1000 * DOLLAR;
export const LARGEST_CREDIT = 1_000_000 * DOLLAR;
export const LARGEST_BUDGET = 100_000_000 * DOLLAR;

export const STANDARD_SHARE = 35;
export const MEMBER_DATA_SHARE = 45;

export function micros(min: number, max: number) {
  const error = `must be a whole number of micro-dollars from ${formatCount(min)} to ${formatCount(max)}`;
  return z.int(error).min(min, error).max(max, error);
}

/** Rounded down. The platform keeps the rest. */
export function publisherShare({ price, sharePercent }: { price: number; sharePercent: number }) {
  return Math.floor((price * sharePercent) / 100);
}

const DOLLARS = new Intl.NumberFormat('en-US', {
  style: 'currency',
  currency: 'USD',
  maximumFractionDigits: 6,
});

export function formatDollars(amount: number): string {
  return DOLLARS.format(amount / DOLLAR);
}
