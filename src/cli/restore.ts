import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import pg from 'pg';
import copy from 'pg-copy-streams';
import { ENTITIES } from '../app.js';
import { migrate, migrationNames } from '../platform/database/migrate.js';
import { messageOf, StartError } from '../platform/errors.js';
import {
  backupHeader,
  type BackupHeader,
  copyTarget,
  END_OF_TABLE,
  STANDARD_STREAM,
} from './backup-format.js';
import { addConstraints, dropConstraints } from './restore-constraints.js';
import { appliedMigrations, hasTable } from './schema-facts.js';
import { NO_TIME_LIMITS, withClient } from '../platform/database/connection.js';
import { secretCheck } from './secret-check.js';

type Lines = AsyncGenerator<string, void>;

const PIECE_LENGTH = 64 * 1024;

/** Only a line feed ends a line: COPY escapes that one, and leaves other breaks as they are. */
async function* linesOf(file: string): Lines {
  let rest = '';
  const text = createGunzip().setEncoding('utf8');
  const input: Readable = file === STANDARD_STREAM ? process.stdin : createReadStream(file);
  input.on('error', (error) => text.destroy(error)).pipe(text);
  for await (const chunk of text) {
    const lines = String(chunk).split('\n');
    lines[0] = rest + (lines[0] ?? '');
    rest = lines.pop() ?? '';
    yield* lines;
  }
}

async function* nextTable(lines: Lines): AsyncGenerator<string> {
  let piece = '';
  for (let line = await lines.next(); line.value !== END_OF_TABLE; line = await lines.next()) {
    if (line.done) throw new Error('the file ends too early');
    piece += `${line.value}\n`;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = '';
  }
  if (piece) yield piece;
}

async function readHeader(lines: Lines, file: string): Promise<BackupHeader> {
  try {
    return backupHeader.parse(JSON.parse((await lines.next()).value ?? ''));
  } catch (error) {
    const cause = error instanceof Error && 'code' in error ? `: ${error.message}` : '';
    throw new StartError(`${file} cannot be read as a Galvan backup${cause}.`);
  }
}

async function assertUnused(client: pg.Client, { migrations }: BackupHeader): Promise<void> {
  const applied = await appliedMigrations(client);
  if (applied.length === 0) return;
  const used = await client.query(
    'select from guilds union all select from ledger_postings limit 1',
  );
  if (used.rowCount || applied.some((name) => !migrations.includes(name))) {
    throw new StartError('The database is in use. Restore into an empty one.');
  }
}

async function load(client: pg.Client, header: BackupHeader, lines: Lines): Promise<void> {
  await client.query('begin');
  const constraints = await dropConstraints(client);
  for (const table of header.tables) {
    if (!(await hasTable(client, table.name))) {
      console.error(
        `galvan: Left out the table ${table.name}, which is not Galvan's. To get its rows, create it before a restore.`,
      );
      const rows = nextTable(lines);
      while (!(await rows.next()).done);
      continue;
    }
    const name = pg.escapeIdentifier(table.name);
    // What a migration or an idle start has written makes way.
    if ((await client.query(`select from ${name} limit 1`)).rowCount)
      await client.query(`delete from ${name}`);
    await pipeline(
      nextTable(lines),
      client.query(copy.from(`copy ${copyTarget(table)} from stdin`)),
    );
  }
  // Reading to the end is what checks the file's checksum.
  if (!(await lines.next()).done) throw new Error('the file goes on after its last table');
  await addConstraints(client, constraints);
  for (const { name, value } of header.sequences)
    await client.query('select setval(to_regclass(quote_ident($1)), $2)', [name, value]);
  await client.query('commit');
  await client.query('analyze');
}

/** All or nothing, into an unused database. Returns when the backup was made. */
export async function restore(url: string, file: string, secret: string): Promise<string> {
  const lines = linesOf(file);
  const header = await readHeader(lines, file);
  const known = await migrationNames();
  if (header.migrations.some((name) => !known.includes(name)))
    throw new StartError(`${file} was made by a newer Galvan.`);
  if (header.secret_check !== secretCheck(secret)) {
    throw new StartError(
      "GALVAN_SECRET is not the backup's. Set it, or copy secrets/secret into the data directory.",
    );
  }

  await withClient(url, async (client) => {
    await client.query(NO_TIME_LIMITS);
    await assertUnused(client, header);
    await migrate(url, ENTITIES, header.migrations);
    await load(client, header, lines).catch((error: unknown) => {
      throw new StartError(`Nothing was restored: ${messageOf(error)}.`);
    });
  });
  await migrate(url, ENTITIES);
  return header.created_at;
}
