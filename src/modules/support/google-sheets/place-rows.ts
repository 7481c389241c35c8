import { isId } from '../../../platform/index.js';
import type { Rows } from './google/spreadsheets.client.js';

/**
 * Says what to write in which row. `shownIds` is the tab's first column, header included. An id
 * without cells has been deleted: its row is emptied, but for the id, which holds the row's place.
 */
export function placeRows(
  header: readonly string[],
  shownIds: readonly string[],
  changedIds: readonly string[],
  cells: ReadonlyMap<string, readonly string[]>,
): Rows {
  const numbers = new Map(shownIds.map((shown, index) => [shown, index + 1]));
  // If the header has been sorted away or deleted, row 1 is a submission, and must stay.
  const isHeaderless = isId(shownIds[0] ?? '');
  const rows = new Map(isHeaderless ? [] : [[1, header]]);
  let last = Math.max(1, shownIds.length);
  for (const changedId of changedIds) {
    const [number, values] = [numbers.get(changedId), cells.get(changedId)];
    if (values) rows.set(number ?? ++last, values);
    else if (number)
      rows.set(
        number,
        header.map((_, index) => (index === 0 ? changedId : '')),
      );
  }
  return rows;
}
