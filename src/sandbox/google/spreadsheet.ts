import { randomBytes } from 'node:crypto';

export class GoogleError extends Error {
  constructor(
    readonly status: number,
    readonly reason: string,
    message: string,
  ) {
    super(message);
  }
}

export function badRequest(message: string): GoogleError {
  return new GoogleError(400, 'badRequest', message);
}

type Cell = string | number;

export interface SimTab {
  readonly sheetId: number;
  title: string;
  rowCount: number;
  columnCount: number;
  rows: Cell[][];
}

const MAX_CELL = 50_000;

/** What Sheets makes of a value that is entered as if typed. */
function asTyped(value: string): Cell {
  if (value.startsWith('=')) return '#FORMULA';
  return /^\d+$/.test(value) ? Number(value) : value;
}

export class SimSpreadsheet {
  readonly id = randomBytes(33).toString('base64url');
  /** By email address. */
  readonly access = new Map<string, 'reader' | 'writer'>();
  tabs: SimTab[] = [];

  constructor(
    readonly name: string,
    readonly appProperties: Readonly<Record<string, string>> = {},
  ) {
    this.addTab('Sheet1', { sheetId: 0 });
  }

  addTab(
    title: string,
    { sheetId = this.tabs.length + 1000, rowCount = 1000, columnCount = 26 } = {},
  ): SimTab {
    if (this.tabs.some((tab) => tab.sheetId === sheetId))
      throw badRequest(`A sheet with the id ${sheetId} already exists.`);
    const tab = { sheetId, title: '', rowCount, columnCount, rows: [] };
    this.rename(tab, title);
    this.tabs.push(tab);
    return tab;
  }

  tab(sheetId: number): SimTab {
    const tab = this.tabs.find((one) => one.sheetId === sheetId);
    if (!tab) throw badRequest(`No grid with id: ${sheetId}`);
    return tab;
  }

  rename(tab: SimTab, title: string): void {
    if (title.length > 100)
      throw badRequest('The sheet name cannot be greater than 100 characters.');
    if (
      this.tabs.some((other) => other !== tab && other.title.toLowerCase() === title.toLowerCase())
    )
      throw badRequest(`A sheet with the name "${title}" already exists.`);
    tab.title = title;
  }

  /** Empty rows at the end are left out. */
  firstColumn(range: string): string[][] {
    const cells = Array.from(this.resolve(range, /^A:A$/).tab.rows, (row: Cell[] | undefined) =>
      String(row?.[0] ?? ''),
    );
    return cells.slice(0, cells.findLastIndex(Boolean) + 1).map((cell) => (cell ? [cell] : []));
  }

  /** Unlike an append, an update does not grow the grid. */
  write(range: string, values: readonly string[][], isRaw: boolean): void {
    const { tab, cells } = this.resolve(range, /^A\d+$/);
    for (const [offset, row] of values.entries()) {
      const index = Number(cells.slice(1)) - 1 + offset;
      if (index >= tab.rowCount || row.length > tab.columnCount)
        throw badRequest(`Range (${range}) exceeds grid limits.`);
      if (row.some(({ length }) => length > MAX_CELL)) throw badRequest('A cell is too long.');
      tab.rows[index] = [
        ...(isRaw ? row : row.map(asTyped)),
        ...(tab.rows[index] ?? []).slice(row.length),
      ];
    }
  }

  private resolve(range: string, modelled: RegExp): { tab: SimTab; cells: string } {
    const [, quoted, cells = ''] = /^'((?:[^']|'')+)'!(.+)$/s.exec(range) ?? [];
    const tab = this.tabs.find(({ title }) => title === quoted?.replaceAll("''", "'"));
    if (!tab) throw badRequest(`Unable to parse range: ${range}`);
    if (!modelled.test(cells)) throw new Error(`The range ${cells} is not modelled.`);
    return { tab, cells };
  }
}
