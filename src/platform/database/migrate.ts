import { readdir } from 'node:fs/promises';
import { Migration, Migrator } from '@mikro-orm/migrations';
import { runMigrations } from 'bullmq';
import pg from 'pg';
import { messageOf, StartError } from '../errors.js';
import { type Entity, openOrm } from './orm.js';

const FOLDER = new URL('../../migrations/', import.meta.url);
const MIGRATION_LOCK = 7_426_001;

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
export async function migrate(
  url: string,
  entities: readonly Entity[],
  only?: readonly string[],
): Promise<string[]> {
  const lock = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
  try {
    await lock.connect();
  } catch (error) {
    throw new StartError(`DATABASE_URL does not answer: ${messageOf(error)}.`);
  }

  try {
    await lock.query('select pg_advisory_lock($1)', [MIGRATION_LOCK]);
    await runMigrations(lock);
    const orm = await openOrm(url, entities, {
      extensions: [Migrator],
      migrations: {
        migrationsList: (await loadMigrations()).filter(({ name }) => only?.includes(name) ?? true),
        tableName: 'migrations',
        snapshot: false,
        disableForeignKeys: false,
        silent: true,
      },
    });
    try {
      return (await orm.migrator.up()).map(({ name }) => name);
    } finally {
      await orm.close();
    }
  } finally {
    await lock.end();
  }
}
