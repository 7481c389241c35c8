import { randomInt } from 'node:crypto';
import { z } from 'zod';
import { formatCount } from '../../../platform/index.js';

export const MAX_CODES = 1000;
export const MAX_CODE_LENGTH = 100;

/** No 0, O, 1 or I, which people mistake for each other. Sixteen of these are 80 bits. */
const ALPHABET = '23456789ABCDEFGHJKLMNPQRSTUVWXYZ';

export function newCode(): string {
  const group = (): string =>
    Array.from({ length: 4 }, () => ALPHABET.charAt(randomInt(ALPHABET.length))).join('');
  return Array.from({ length: 4 }, group).join('-');
}

/** Case matters. A backtick would break out of the code span that a code is shown in. */
export const codeList = z
  .array(
    z
      .string()
      .max(MAX_CODE_LENGTH, `must have at most ${MAX_CODE_LENGTH} characters`)
      .regex(/^[\x21-\x5f\x61-\x7e]+$/, 'must be printable ASCII, without spaces or backticks'),
  )
  .min(1, 'must hold at least one code')
  .max(MAX_CODES, `must hold at most ${formatCount(MAX_CODES)} codes`);

/** A spreadsheet may save them with semicolons, and in quotes. Neither is part of a code. */
export function splitCodes(typed: string): string[] {
  return typed
    .split(/[\s,;]+/)
    .map((code) => code.replace(/^"(.*)"$/, '$1'))
    .filter(Boolean);
}
