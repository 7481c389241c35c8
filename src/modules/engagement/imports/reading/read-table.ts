import { CsvError, parse } from 'csv-parse/sync';
import type { Collector } from './collector.js';
import { fieldName, type Layout, layoutOf, rowOf } from './fields.js';
import { type ImportKind, Unreadable } from './rows.js';
import { bareId, isExponential } from './values.js';

const DELIMITERS = ['\t', ';', ',', '|', ' - '];
const SAMPLE_LENGTH = 20_000;

/** Numbers that stand beside a member's amount without being it. */
const NOT_AMOUNTS =
  /^(rank|position|no|level|lvl|messages?|messagecount|discriminator|guildid|serverid|index)$/;
const OTHER_KIND: Record<ImportKind, ImportKind> = { xp: 'points', points: 'xp' };

interface Shape {
  readonly delimiter: string;
  readonly layout: Layout;
  readonly header: readonly string[] | undefined;
  /** How many records come before the first member. */
  readonly lead: number;
  readonly width: number;
}

function options(delimiter: string) {
  return {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: 100_000,
  };
}

/** The library makes an error for each row of another width, and most of its cost is the stack. */
function withoutStacks<T>(work: () => T): T {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function looksLikeId(cell: string): boolean {
  return (
    /^\d{15,20}$/.test(bareId(cell)) ||
    (isExponential(cell.trim()) && /e\+?1[4-9]$/i.test(cell.trim()))
  );
}

function isBlank(record: readonly string[]): boolean {
  return record.every((cell) => cell.trim() === '');
}

/** Goes by the header's names. Where they say nothing, the one column that can be the amount is. */
function shapeWith(
  delimiter: string,
  sample: string,
  kind: ImportKind,
): Shape | string | undefined {
  const records = withoutStacks(() =>
    parse(sample, { ...options(delimiter), skip_records_with_error: true }),
  );
  const names = records.map((record) => record.map(fieldName));
  const named = names.findIndex(
    (header) => layoutOf(header, kind).id >= 0 && layoutOf(header, kind).amounts.length > 0,
  );
  const header = names[named];
  if (header)
    return {
      delimiter,
      layout: layoutOf(header, kind),
      header,
      lead: named + 1,
      width: header.length,
    };

  const lead = records.findIndex((record) => record.length > 1 && record.some(looksLikeId));
  const first = records[lead];
  if (!first) return undefined;
  const above = names.slice(0, lead).findLast((record) => record.filter(Boolean).length > 1) ?? [];
  const known = layoutOf(above, kind);
  if (known.amounts.length === 0 && layoutOf(above, OTHER_KIND[kind]).amounts.length > 0) {
    return `The file's column holds ${OTHER_KIND[kind]}, and the import is of ${kind}. Choose that kind, or rename the column "amount".`;
  }
  const id =
    known.id >= 0
      ? known.id
      : first.findIndex((cell, position) => looksLikeId(cell) && position !== known.guild);
  const numeric = first.flatMap((cell, position) =>
    position !== id &&
    /^[-$€£\d\s.,'’]*\d[$€£\s]*$/.test(cell) &&
    !NOT_AMOUNTS.test(above[position] ?? '')
      ? [position]
      : [],
  );
  const amounts = known.amounts.length > 0 ? known.amounts : numeric;
  if (known.amounts.length === 0 && numeric.length !== 1) {
    return `Line ${lead + 1}: ${numeric.length > 1 ? 'several columns could be' : 'no column is'} the amount. Add a header that names one "${kind}".`;
  }
  return {
    delimiter,
    layout: { ...known, id, amounts },
    header: undefined,
    lead,
    width: Math.max(above.length, first.length),
  };
}

function formatOf({ delimiter, header = [] }: Shape): string {
  const names = header.join(' ');
  if (delimiter === ' - ' || names === 'id totalxp') return 'polaris';
  if (names === 'userid xp') return 'activityrank';
  return names.startsWith('userid username') && /textxp|balance/.test(names) ? 'galvan' : 'csv';
}

/** Any table with an id and an amount, under whatever title and with whatever delimiter. */
export function readTable(text: string, kind: ImportKind, collector: Collector): string {
  const lastBreak = Math.max(
    ...['\r', '\n'].map((mark) => text.lastIndexOf(mark, SAMPLE_LENGTH - 1)),
  );
  const sample = text.length > SAMPLE_LENGTH ? text.slice(0, lastBreak + 1) : text;
  const candidates = DELIMITERS.map((delimiter) => shapeWith(delimiter, sample, kind));
  const shapes = candidates.filter((candidate) => typeof candidate === 'object');
  const shape = shapes.find(({ header }) => header) ?? shapes[0];
  if (!shape)
    throw new Unreadable(
      candidates.find((candidate) => typeof candidate === 'string') ??
        'No column of ids with a column of amounts was found.',
    );

  // Spreadsheets write semicolons where the comma is the decimal mark.
  if (shape.delimiter === ';') collector.likelyMark = ',';
  const header = shape.header?.join();
  let index = 0;
  const take = (cells: string[], { lines }: { lines: number }): null => {
    index += 1;
    if (index <= shape.lead || isBlank(cells)) return null;
    const row = rowOf(
      lines,
      cells.map((cell) => cell.trim()),
      shape.layout,
    );
    if (
      !/^\d/.test(row.id) &&
      (cells[0]?.startsWith('#') || cells.map(fieldName).join() === header)
    )
      return null;
    // An unquoted 1,234 in a file of commas would otherwise be read as 1.
    if (isBlank(cells.slice(shape.width))) collector.add(row);
    else
      collector.refuse(
        lines,
        'it has more cells than the table has columns. Put a number with a comma in quotes',
      );
    return null;
  };

  try {
    withoutStacks(() => parse(text, { ...options(shape.delimiter), on_record: take }));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new Unreadable(
      `Line ${String(error.lines)}: a quote is not closed, or a row is far too long.`,
    );
  }
  return formatOf(shape);
}

/** ActivityRank's TOML: `[[entries]]` tables of `userId` and `xp`. */
export function readToml(text: string, collector: Collector): string {
  collector.mark = '.';
  let line = 1;
  for (const entry of text.split(/(?=^\[\[entries\]\])/m)) {
    const value = (key: string): string =>
      new RegExp(`^[ \\t]*${key}\\s*=\\s*"?([^"\\s#]*)`, 'm')
        .exec(entry)?.[1]
        ?.replaceAll('_', '') ?? '';
    if (entry.startsWith('[['))
      collector.add({ line, id: value('userId'), amounts: [value('xp')] });
    line += entry.split('\n').length - 1;
  }
  return 'activityrank';
}
