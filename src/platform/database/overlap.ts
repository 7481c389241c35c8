const ROWS_A_PART = 2500;

/**
 * Works through a large set in parts, on one connection, so that Node prepares one part's statement
 * while PostgreSQL runs another's. The work must not use `attempt`: savepoints cannot interleave.
 */
export async function inOverlappingParts<Item>(
  items: readonly Item[],
  rowsIn: (item: Item) => number,
  work: (part: Item[]) => Promise<void>,
): Promise<void> {
  const parts: Item[][] = [];
  let rows = ROWS_A_PART;
  for (const item of items) {
    if (rows >= ROWS_A_PART) {
      parts.push([]);
      rows = 0;
    }
    parts.at(-1)?.push(item);
    rows += rowsIn(item);
  }

  const drain = async (): Promise<void> => {
    for (let part = parts.shift(); part; part = parts.shift()) {
      // Lets the other part's statement leave before this one takes the thread.
      await new Promise(setImmediate);
      await work(part);
    }
  };
  // Both must have stopped before a failure lets the caller roll back.
  const results = await Promise.allSettled([drain(), drain()]);
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
