import { type RawBuilder, sql } from 'kysely';

type Cell = string | number | bigint | boolean | null | undefined;
type ColumnType = 'bigint' | 'integer' | 'boolean' | 'text';

/**
 * Rows as a table for a set-based statement, sent as one array for each column:
 * `from ${rowsOf('earned', items, { user_id: ['bigint', (item) => item.userId] })}`.
 * Send an instant as milliseconds and read it with `instant_of(...)`.
 */
export function rowsOf<Item>(
  alias: string,
  items: readonly Item[],
  columns: Record<string, readonly [ColumnType, (item: Item) => Cell]>,
): RawBuilder<unknown> {
  // In the select list, `unnest` hands its values on. In `from`, it would first store each column.
  const fields = Object.entries(columns).map(
    ([name, [type, read]]) =>
      sql`unnest(${binaryArray(type, items.map(read))}::${sql.raw(type)}[]) as ${sql.id(name)}`,
  );
  return sql`(select ${sql.join(fields)}) as ${sql.id(alias)}`;
}

const TYPES = {
  bigint: { oid: 20, bytes: 8 },
  integer: { oid: 23, bytes: 4 },
  boolean: { oid: 16, bytes: 1 },
  text: { oid: 25, bytes: 0 },
};
const HEADER_BYTES = 20;
const LENGTH_BYTES = 4;
const NULL_LENGTH = -1;
/** One UTF-16 unit never takes more in UTF-8. */
const BYTES_A_UNIT = 3;

/** PostgreSQL's binary form of an array. As text, arrays took a quarter of the gateway's time. */
function binaryArray(type: ColumnType, cells: readonly Cell[]): Buffer {
  const { oid, bytes } = TYPES[type];
  let size = HEADER_BYTES + cells.length * (LENGTH_BYTES + bytes);
  if (type === 'text') for (const cell of cells) size += String(cell ?? '').length * BYTES_A_UNIT;

  const buffer = Buffer.allocUnsafe(size);
  const view = new DataView(buffer.buffer, buffer.byteOffset, size);
  // One dimension, which may hold nulls; the elements' type; its length; its first index.
  [1, 1, oid, cells.length, 1].forEach((field, index) => view.setInt32(index * 4, field));

  let offset = HEADER_BYTES;
  let previous: Cell;
  for (const cell of cells) {
    const start = offset + LENGTH_BYTES;
    let length = bytes;
    if (cell === null || cell === undefined) length = NULL_LENGTH;
    else if (type === 'text') length = buffer.write(String(cell), start);
    else if (type === 'bigint' && cell === previous)
      view.setBigInt64(start, view.getBigInt64(offset - bytes));
    else if (type === 'bigint') writeInt64(view, start, cell);
    else if (type === 'integer') buffer.writeInt32BE(Number(cell), start);
    else view.setUint8(start, Number(cell));
    view.setInt32(offset, length);
    offset = start + Math.max(0, length);
    previous = cell;
  }
  return buffer.subarray(0, offset);
}

function writeInt64(view: DataView, offset: number, cell: NonNullable<Cell>): void {
  if (typeof cell === 'number' && Number.isSafeInteger(cell)) {
    view.setInt32(offset, Math.floor(cell / 2 ** 32));
    view.setUint32(offset + 4, cell >>> 0);
    return;
  }
  const value = BigInt(cell);
  if (BigInt.asIntN(64, value) !== value) throw new RangeError(`${value} does not fit a bigint.`);
  view.setBigInt64(offset, value);
}
