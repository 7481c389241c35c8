import { z } from 'zod';

/** A place in a sound, typed as `83.5`, `1:23.5` or `0:01:23`, in seconds. */
export const position = z
  .string()
  .trim()
  .regex(/^\d{1,5}(:[0-5]\d){0,2}([.,]\d{1,3})?$/, 'must be a time such as 83.5 or 1:23.5')
  .transform((typed) =>
    typed
      .replace(',', '.')
      .split(':')
      .reduce((seconds, part) => seconds * 60 + Number(part), 0),
  );

export function formatPosition(seconds: number): string {
  const tenths = Math.round(seconds * 10);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, '0')}`;
}
