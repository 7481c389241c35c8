import { readdir } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Migration, Migrator } from '@mikro-orm/migrations';
import { runMigrations } from 'bullmq';
import type pg from 'pg';
import { messageOf, StartError } from '../errors.js';
import { databaseName, type Entity, openOrm } from './orm.js';
import { NO_TIME_LIMITS, withClient } from './connection.js';
import { failureCode } from './failures.js';
import { assertOwnsTables, assertSessionMode } from './hosting.js';
import { TENANT_ROLE } from './tables.js';
import { repairGrants } from './grants.js';

const FOLDER = new URL('../../migrations/', import.meta.url);
const MIGRATION_LOCK = 7_426_001;
const MISSING_RIGHT = '42501';
const WAIT_MS = 100;
const WAITS_IN_SILENCE = 10;

type MigrationClass = new (...args: ConstructorParameters<typeof Migration>) => Migration;

function isMigrationClass(value: unknown): value is MigrationClass {
  return typeof value === 'function' && value.prototype instanceof Migration;
}

async function loadMigrations(): Promise<{ name: string; class: MigrationClass }[]> {
  const files = (await readdir(FOLDER)).filter((file) => /^\d+-[\w-]+\.[jt]s$/.test(file)).sort();
  return Promise.all(
    files.map(async (file) => {
      const exported: unknown = await import(new URL(file, FOLDER).href);
      const found = Object.values(exported ?? {}).find(isMigrationClass);
      if (!found) throw new Error(`${file} exports no migration.`);
      return { name: file.replace(/\.[jt]s$/, ''), class: found };
    }),
  );
}

export async function migrationNames(): Promise<string[]> {
  return (await loadMigrations()).map(({ name }) => name);
}

/** Brings the schema up to date and names what it applied. Simultaneous starts take turns. */
export function migrate(
  url: string,
  entities: readonly Entity[],
  only?: readonly string[],
): Promise<string[]> {
  return withClient(url, async (client) => {
    await assertSessionMode(url, client);
    await client.query(NO_TIME_LIMITS);
    await takeTurn(client);
    await assertOwnsTables(client);
    try {
      await runMigrations(client);
      const applied = await applyMigrations(url, client, entities, only);
      const repaired = await repairGrants(client);
      if (repaired > 0)
        console.error(`galvan: Repaired the tenant role's rights in ${repaired} places.`);
      return applied;
    } catch (error) {
      if (failureCode(error) !== MISSING_RIGHT) throw error;
      throw new StartError(await explainMissingRight(client, error));
    }
  });
}

/** The lock ends with the connection. */
async function takeTurn(client: pg.Client): Promise<void> {
  const isTaken = async (): Promise<boolean> => {
    const asked = 'select pg_try_advisory_lock($1) as taken';
    return (
      (await client.query<{ taken: boolean }>(asked, [MIGRATION_LOCK])).rows[0]?.taken ?? false
    );
  };
  // Asked again and again, since a wait in the server would end at its statement timeout.
  for (let waits = 0; !(await isTaken()); waits += 1) {
    if (waits === WAITS_IN_SILENCE) {
      const { rows } = await client.query<{ pid: number }>(
        `select pid from pg_locks where locktype = 'advisory' and objid = $1 and granted
          and database = (select oid from pg_database where datname = current_database())`,
        [MIGRATION_LOCK],
      );
      console.error(
        `The migration lock is taken, so this process is waiting: PostgreSQL's process ${rows[0]?.pid ?? '?'} holds it for another Galvan.`,
      );
    }
    await sleep(WAIT_MS);
  }
}

async function applyMigrations(
  url: string,
  client: pg.Client,
  entities: readonly Entity[],
  only: readonly string[] | undefined,
): Promise<string[]> {
  const options = {
    dbName: await databaseName(client),
    pool: { min: 0, max: 2 },
    extensions: [Migrator],
    migrations: {
      migrationsList: (await loadMigrations()).filter(({ name }) => only?.includes(name) ?? true),
      tableName: 'migrations',
      snapshot: false,
      disableForeignKeys: false,
      silent: true,
    },
  };
  const orm = await openOrm(url, entities, options, { statement_timeout: '0' });
  try {
    const known = await migrationNames();
    const newer = (await orm.migrator.getExecuted()).find(({ name }) => !known.includes(name));
    if (newer) {
      throw new StartError(
        `The schema is from a newer Galvan, which applied ${newer.name}. Run that release, or restore a backup from before it.`,
      );
    }
    return (await orm.migrator.up()).map(({ name }) => name);
  } finally {
    await orm.close();
  }
}

async function explainMissingRight(client: pg.Client, error: unknown): Promise<string> {
  const { rows } = await client.query<{ user: string; database: string }>(
    'select quote_ident(session_user) as user, quote_ident(current_database()) as database',
  );
  const { user = 'its user', database = 'the database' } = rows[0] ?? {};
  const [reason = ''] = /(permission denied|must (be|have)).*/.exec(messageOf(error)) ?? [];
  const cure = /\brole\b/.test(reason)
    ? `create role ${TENANT_ROLE} nologin; grant ${TENANT_ROLE} to ${user};`
    : `alter database ${database} owner to ${user};`;
  return `The user in DATABASE_URL lacks a right: ${reason}. Have the database's administrator run: ${cure}`;
}
