import { z } from 'zod';

/** PostgreSQL can store neither a NUL nor half of a surrogate pair. */
function isStorable(value: string): boolean {
  return !value.includes('\0') && value.isWellFormed();
}

/** Text from a person, with its limit. */
export function text(max: number, min = 1) {
  return z
    .string('must be text')
    .min(min, min === 1 ? 'must not be empty' : `must have at least ${min} characters`)
    .max(max, `must have at most ${max} characters`)
    .refine(isStorable, 'must not hold NUL or broken Unicode');
}

/** For text that must be kept whatever it holds, such as a name that Discord sent. */
export function storable(value: string): string {
  return isStorable(value) ? value : value.replaceAll('\0', '').toWellFormed();
}

export function truncate(value: string, max: number): string {
  if (value.length <= max) return value;
  return `${value.slice(0, max - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** An offset can push an instant past the year 9999, which the database driver cannot write. */
export const timestamp = z.iso.datetime({ offset: true, abort: true }).refine((value) => {
  const year = new Date(value).getUTCFullYear();
  return year >= 1970 && year <= 9999;
}, 'must be in the years 1970 to 9999');

export function formatCount(value: number | bigint): string {
  return value.toLocaleString('en-US');
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}
