import { z } from 'zod';
import type { Slice } from '../database/slice.js';
import { defineRefusal } from '../errors.js';
import { isId } from '../values/ids.js';

export const invalidCursor = defineRefusal('invalid_cursor', 'invalid', 'That cursor is not valid');

const LIMIT_ERROR = 'must be a whole number from 1 to 100';
const LAST_POSITION = 100_000_000;

export const pageQuery = z.object({
  limit: z.coerce
    .number(LIMIT_ERROR)
    .int(LIMIT_ERROR)
    .min(1, LIMIT_ERROR)
    .max(100, LIMIT_ERROR)
    .default(20)
    .meta({ description: 'How many rows to return.' }),
  cursor: z
    .string()
    .max(100)
    .optional()
    .meta({ description: 'The `next_cursor` of the page before.' }),
});

export type PageQuery = z.infer<typeof pageQuery>;

export interface Page<Item> {
  data: Item[];
  next_cursor: string | null;
}

/** The schema of a list. It names the item and the list in the OpenAPI document. */
export function listOf<Item extends z.ZodType>(name: string, item: Item) {
  const named = item.meta()?.id ? item : item.meta({ id: name });
  return z
    .object({ data: z.array(named), next_cursor: z.string().nullable() })
    .meta({ id: `${name}List` });
}

export function encodeCursor(kind: string, value: string | number): string {
  return Buffer.from(`${kind}:${value}`).toString('base64url');
}

export function decodeCursor(kind: string, cursor: string | undefined): string | undefined {
  if (!cursor) return undefined;
  const [found, value = ''] = Buffer.from(cursor, 'base64url').toString().split(':');
  if (found !== kind || !isId(value) || (kind === 'position' && Number(value) > LAST_POSITION)) {
    throw invalidCursor('cursor: must be a next_cursor that this list returned');
  }
  return value;
}

/** Pages a list that runs newest first. Rows added meanwhile shift nothing. */
export async function pageById<Row extends { id: string }, Item>(
  { limit, cursor }: PageQuery,
  fetch: (slice: Slice) => Promise<Row[]>,
  present: (row: Row) => Item,
): Promise<Page<Item>> {
  const rows = await fetch({ limit: limit + 1, before: decodeCursor('id', cursor) });
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    data: rows.slice(0, limit).map(present),
    next_cursor: last ? encodeCursor('id', last.id) : null,
  };
}

/** Pages a ranking, or another list whose order can change. */
export async function pageByPosition<Row, Item>(
  { limit, cursor }: PageQuery,
  fetch: (slice: Slice) => Promise<Row[]>,
  present: (row: Row) => Item,
): Promise<Page<Item>> {
  const offset = Number(decodeCursor('position', cursor) ?? 0);
  const rows = await fetch({ limit: limit + 1, offset });
  return {
    data: rows.slice(0, limit).map(present),
    next_cursor: rows.length > limit ? encodeCursor('position', offset + limit) : null,
  };
}
