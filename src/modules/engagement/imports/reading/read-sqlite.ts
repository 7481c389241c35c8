import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import type { Collector } from './collector.js';
import { fieldName, layoutOf, rowOf } from './fields.js';
import { type ReadRequest, Unreadable } from './rows.js';

/** A column's default is stored once and read for every row, so a small file can hold much. */
const LONGEST_VALUE = 500;
const TABLES = { leaderboard: 'discord_leveling_system', users: 'blahaj' };

/** A row's number stands for its line. */
export function readSqlite({ file, kind }: ReadRequest, collector: Collector): string {
  const folder = mkdtempSync(join(tmpdir(), 'galvan-import-'));
  let database: DatabaseSync | undefined;
  try {
    const path = join(folder, 'import.db');
    writeFileSync(path, file);
    database = new DatabaseSync(path, { readOnly: true, readBigInts: true });
    // The file is a stranger's: only a plain table's stored columns are read, never a view.
    database.exec('pragma trusted_schema = off');
    const plain = database
      .prepare(`select name from pragma_table_list where type = 'table'`)
      .all()
      .map(({ name }) => name);
    const [table, format] = Object.entries(TABLES).find(([name]) => plain.includes(name)) ?? [];
    if (!table || !format)
      throw new Unreadable('The database has no table named leaderboard or users.');

    const columns = database
      .prepare('select name from pragma_table_xinfo(?) where hidden = 0')
      .all(table)
      .map(({ name }) => String(name));
    const layout = layoutOf(columns.map(fieldName), kind);
    if (layout.id < 0 || layout.amounts.length === 0)
      throw new Unreadable(`The table ${table} has no id or no ${kind} column.`);

    collector.mark = '.';
    let line = 0;
    const wanted = [layout.id, ...layout.amounts, layout.level, layout.guild].flatMap(
      (at) => columns[at] ?? [],
    );
    const own = layoutOf(wanted.map(fieldName), kind);
    const selected = wanted.map((name) => `"${name.replaceAll('"', '""')}"`).join(', ');
    for (const row of database.prepare(`select ${selected} from ${table}`).iterate()) {
      const values = wanted.map((name) => spell(row[name]));
      // blahaj never updates its level column.
      collector.add(rowOf((line += 1), values, format === 'blahaj' ? { ...own, level: -1 } : own));
    }
    return format;
  } catch (error) {
    if (error instanceof Error && 'errcode' in error)
      throw new Unreadable(`The SQLite database is damaged: ${error.message}.`);
    throw error;
  } finally {
    database?.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** An id that was stored as a float has lost digits, and is spelled so that it is refused. */
function spell(value: unknown): string {
  if ((typeof value === 'string' || value instanceof Uint8Array) && value.length > LONGEST_VALUE)
    throw new Unreadable(`An id or an amount has more than ${LONGEST_VALUE} characters.`);
  if (typeof value === 'number')
    return value > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
  return typeof value === 'string' || typeof value === 'bigint' ? String(value) : '';
}
