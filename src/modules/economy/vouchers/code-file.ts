import { parse } from 'csv-parse/sync';
import { decode, formatCount, invalidRequest } from '../../../platform/index.js';
import { MAX_CODES, splitCodes } from './code-text.js';

const HEADING = /^(?:(?:voucher|gift|card|coupon|promo)[ _-]?){0,2}(?:code|key)s?$|^vouchers?$/i;
const TOTAL = /^(grand |sub)?total:?$|^sum:?$/i;
const WORD = /^[A-Z][a-z]+$/;
const DELIMITERS = ['\t', ';', ','];
/** A title and a few blank rows may stand above the heading. */
const HEADING_WITHIN = 10;
/** With room for rows that hold no code. */
const MAX_ROWS = 2 * MAX_CODES;

/** The cells under a heading such as "Code", if there is one. */
function headedColumn(lines: readonly string[]): string[] | undefined {
  for (const [at, line] of lines.slice(0, HEADING_WITHIN).entries()) {
    const delimiter = DELIMITERS.find((mark) => line.includes(mark)) ?? ',';
    const column = cellsOf(line, delimiter).findIndex((cell) => HEADING.test(cell));
    if (column < 0) continue;
    const rows = lines.slice(at + 1).filter((row) => /[^\s,;]/.test(row));
    if (rows.length > MAX_ROWS)
      throw invalidRequest(`file: must hold at most ${formatCount(MAX_CODES)} codes`);
    return rows.map((row) => cellsOf(row, delimiter)[column] ?? '');
  }
  return undefined;
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    const [cells = []] = parse(line, { delimiter, relax_quotes: true });
    return cells.map((cell) => cell.trim());
  } catch {
    throw invalidRequest('file: has a quote that is not closed on its line');
  }
}

/** A heading or a price taken for a code would be sold as one, so a table must name its column. */
export function codesIn(file: Buffer): string[] {
  const lines = decode(file).split(/\r\n?|\n/);
  const column = headedColumn(lines);
  if (column) return column.filter((cell) => cell && !TOTAL.test(cell));

  const rows = lines.map(splitCodes);
  const crowded = rows.findIndex(({ length }) => length > 1);
  if (crowded >= 0 && rows.filter(({ length }) => length > 0).length > 1) {
    throw invalidRequest(
      `file: line ${crowded + 1} holds more than a code. Put one on each line, or head their column "Code".`,
    );
  }
  const codes = rows.flat();
  const [first = '', ...others] = codes;
  if (WORD.test(first) && others.length > 0 && !others.some((code) => WORD.test(code)))
    throw invalidRequest('file: begins with a word, not a code. Head the codes "Code".');
  return codes;
}
