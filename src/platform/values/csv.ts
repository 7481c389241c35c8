import { stringify } from 'csv-stringify/sync';

export type CsvCell = string | number | boolean | null | undefined;

/** A spreadsheet runs text that starts like this. A plain negative number is left alone. */
const FORMULA = /^(?!-\d+(\.\d+)?$)\s*[=+\-@＝＋－＠]|^[\t\r]/;

function inert(cell: string): string {
  return FORMULA.test(cell) ? `'${cell}` : cell;
}

/** A file that Excel opens as UTF-8, in which no cell runs as a formula. */
export function toCsv(header: readonly string[], rows: readonly (readonly CsvCell[])[]): Buffer {
  return csvRows([header, ...rows], true);
}

/** Excel reads digits as a number, quoted or not: it keeps 15 of them, and no leading zero. */
const SPOILED_AS_NUMBER = /^(\d{12,}|0\d+)$/;

/** For people, not programs: an apostrophe keeps ids and codes whole. `="…"` would be a formula. */
export function toSpreadsheet(header: readonly string[], rows: readonly string[][]): Buffer {
  return toCsv(header, rows.map(asText));
}

/** Further rows of `toSpreadsheet`, for a file that is made in parts. */
export function spreadsheetRows(rows: readonly string[][]): Buffer {
  return csvRows(rows.map(asText));
}

function asText(row: string[]): string[] {
  return row.map((cell) => (SPOILED_AS_NUMBER.test(cell) ? `'${cell}` : cell));
}

/** Further rows, for a file that is sent in parts. */
export function csvRows(rows: readonly (readonly CsvCell[])[], bom = false): Buffer {
  const text = stringify([...rows], {
    bom,
    record_delimiter: 'windows',
    quoted_match: /[\r\n;]/,
    cast: { string: inert, boolean: String },
  });
  return Buffer.from(text);
}
