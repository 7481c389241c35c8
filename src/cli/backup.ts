import { createWriteStream, existsSync, renameSync, rmSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type pg from 'pg';
import copy from 'pg-copy-streams';
import { messageOf, StartError } from '../platform/errors.js';
import { type BackupHeader, copyTarget, END_OF_TABLE, STANDARD_STREAM } from './backup-format.js';
import { appliedMigrations } from './schema-facts.js';
import { NO_TIME_LIMITS, withClient } from '../platform/database/connection.js';
import { assertOwnsTables } from '../platform/database/hosting.js';
import { assertSecretFits, secretCheck } from './secret-check.js';

async function describe(client: pg.Client, secret: string): Promise<BackupHeader> {
  const migrations = await appliedMigrations(client);
  if (migrations.length === 0)
    throw new StartError('The database is empty: there is nothing to back up.');

  // Postings come first, since the ledger's triggers check each entry against its posting.
  const tables = await client.query<BackupHeader['tables'][number]>(`
    select relname as name, array(
      select attname::text from pg_attribute
      where attrelid = pg_class.oid and attnum > 0 and not attisdropped and attgenerated = ''
      order by attnum) as columns
    from pg_class
    where relnamespace = 'public'::regnamespace and relkind = 'r' and relname <> 'migrations'
    order by relname <> 'ledger_postings', relname`);
  const sequences = await client.query<BackupHeader['sequences'][number]>(`
    select sequencename as name, last_value as value from pg_sequences
    where schemaname = 'public' and last_value is not null and sequencename <> 'migrations_id_seq'`);

  return {
    galvan_backup: 1,
    created_at: new Date().toISOString(),
    migrations,
    secret_check: secretCheck(secret),
    tables: tables.rows,
    sequences: sequences.rows,
  };
}

async function* contents(client: pg.Client, header: BackupHeader): AsyncGenerator<unknown> {
  yield `${JSON.stringify(header)}\n`;
  for (const table of header.tables) {
    yield* client.query(copy.to(`copy ${copyTarget(table)} to stdout`));
    yield `${END_OF_TABLE}\n`;
  }
}

/** Writes one moment of the database, also while Galvan runs. Returns how many tables it holds. */
export function backUp(url: string, file: string, secret: string): Promise<number> {
  const isFile = file !== STANDARD_STREAM;
  if (isFile && existsSync(file)) throw new StartError(`${file} exists already.`);
  if (!isFile && process.stdout.isTTY)
    throw new StartError('A backup is not for a terminal. Send it to a file or a program.');
  return withClient(url, async (client) => {
    await client.query(NO_TIME_LIMITS);
    await assertOwnsTables(client);
    await client.query('begin isolation level repeatable read read only');
    // Hidden rows are an error, and values are written in forms that every server reads alike.
    await client.query(`set local row_security = off;
      set local intervalstyle = postgres; set local extra_float_digits = 3`);
    await assertSecretFits(client, secret);
    const header = await describe(client, secret);
    const draft = `${file}.partial`;
    const output = isFile ? createWriteStream(draft, { mode: 0o600, flush: true }) : process.stdout;
    try {
      await pipeline(contents(client, header), createGzip(), output);
    } catch (error) {
      if (isFile) rmSync(draft, { force: true });
      throw new StartError(`The backup was not written: ${messageOf(error)}.`);
    }
    if (isFile) renameSync(draft, file);
    // The process exits next, which would cut off what a slow reader has not taken yet.
    else await new Promise((resolve) => process.stdout.write('', resolve));
    return header.tables.length;
  });
}
