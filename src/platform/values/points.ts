import { z } from 'zod';

/** Points are held as whole hundredths. */
export type Hundredths = bigint;

const LARGEST_AMOUNT: Hundredths = 10n ** 14n;
const DECIMAL = /^\d{1,20}(\.\d{1,2})?$/;

export function toHundredths(decimal: string): Hundredths {
  const [whole = '0', fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(2, '0'));
}

/** As the API writes points: `-1234.50`. */
export function toDecimal(amount: Hundredths): string {
  const digits = (amount < 0n ? -amount : amount).toString().padStart(3, '0');
  return `${amount < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

/** As people read points: `1,234.50`. */
export function formatPoints(amount: Hundredths): string {
  return toDecimal(amount).replace(/\B(?=(\d{3}){1,20}\.)/g, ',');
}

/** Zero or more points, still as text. */
export const pointsText = z
  .string('must be a decimal written as a string, such as "12.50"')
  .regex(DECIMAL, {
    error: 'must be a positive number with at most two decimal places, such as 12.50',
    abort: true,
  })
  .refine((value) => toHundredths(value) <= LARGEST_AMOUNT, 'must be at most 1,000,000,000,000');

/** An amount to move. */
export const pointsAmount = pointsText
  .meta({ description: 'Points: above zero and at most 10^12.', examples: ['12.50'] })
  .transform(toHundredths)
  .refine((amount) => amount > 0n, 'must be more than zero');

export const pointsOut = z
  .string()
  .regex(/^-?\d+\.\d{2}$/)
  .meta({ examples: ['12.50'] });
