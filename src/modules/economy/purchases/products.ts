import {
  defineRefusal,
  escapeText,
  formatCount,
  formatPoints,
  type Hundredths,
  notFound,
  type Period,
  plural,
  pointsAmount,
  quote,
  type Row,
  row,
  select,
  truncate,
} from '../../../platform/index.js';
import { insufficientFunds } from '../../core/ledger/index.js';
import { PARTICIPANT_REFUSALS } from '../../core/voltage-bans/index.js';

export const soldOut = defineRefusal('sold_out', 'conflict', 'Sold out');
export const notForSale = defineRefusal('not_for_sale', 'conflict', 'Not for sale');
export const priceChanged = defineRefusal('price_changed', 'conflict', 'The price has changed');
export const weeklyLimitReached = defineRefusal(
  'weekly_limit_reached',
  'conflict',
  'Weekly limit reached',
);

export const PURCHASE_REFUSALS = [
  ...PARTICIPANT_REFUSALS,
  notFound,
  notForSale,
  soldOut,
  priceChanged,
  weeklyLimitReached,
  insufficientFunds,
];

export const MAX_PRODUCT_NAME = 80;
export const MAX_PRODUCT_DESCRIPTION = 300;
export const MAX_WEEKLY_LIMIT = 1000;

/** What the shop's items and the vouchers have in common. */
export interface Product {
  readonly id: string;
  readonly name: string;
  readonly description?: string | null;
  readonly price?: Hundredths | null;
  /** Without one, there is no end to it. */
  readonly stock?: number | null;
  readonly weeklyLimit?: number | null;
  readonly isEnabled: boolean;
}

/** The price to charge, if the product can be had at the one that the buyer was shown. */
export function priceToPay(
  { name, price, stock, isEnabled }: Product,
  shown?: Hundredths,
): Hundredths {
  if (!isEnabled || !price) throw notForSale(`${name} is not for sale now.`);
  if (stock === 0) throw soldOut(`${name} is sold out. Nothing was charged.`);
  if (shown !== undefined && shown !== price)
    throw priceChanged(`${name} now costs ${formatPoints(price)} points. Nothing was charged.`);
  return price;
}

export function assertUnderWeeklyLimit(
  { name, weeklyLimit }: Product,
  bought: number,
  week: Period,
): void {
  if (!weeklyLimit || bought < weeklyLimit) return;
  throw weeklyLimitReached(
    `A member may buy ${name} ${plural(weeklyLimit, 'time')} a week. The next week begins on Monday.`,
    { available_at: week.until.toISOString() },
  );
}

export function pointsLabel(amount: Hundredths): string {
  return `${formatPoints(amount)} points`;
}

function termsOf({ price, stock, weeklyLimit, isEnabled }: Product): string[] {
  const terms = [price ? pointsLabel(price) : 'no price yet'];
  if (typeof stock === 'number')
    terms.push(stock === 0 ? 'sold out' : `${formatCount(stock)} left`);
  if (weeklyLimit) terms.push(`${formatCount(weeklyLimit)} a week`);
  return isEnabled ? terms : [...terms, 'hidden'];
}

export function productLine(product: Product, ...moreTerms: string[]): string {
  const terms = [...termsOf(product), ...moreTerms].join(' · ');
  return `**${escapeText(product.name)}** · ${terms}${quote(product.description && truncate(product.description, 100))}`;
}

export function productMenu(customId: string, products: readonly Product[]): Row[] {
  const choices = products.map((product) => ({
    label: product.name,
    value: product.id,
    description: termsOf(product).join(' · '),
  }));
  return choices.length === 0
    ? []
    : [row(select(customId, choices, { placeholder: 'Pick one to buy' }))];
}

export const expectedPrice = pointsAmount
  .optional()
  .meta({ description: 'The price that the buyer saw. The purchase is refused if it differs.' });
