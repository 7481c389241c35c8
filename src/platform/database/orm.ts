import type { EntitySchema } from '@mikro-orm/core';
import {
  type EntityManager,
  MikroORM,
  type Options,
  PostgreSqlDriver,
} from '@mikro-orm/postgresql';
import pg from 'pg';
import { connectionSettings } from './connection.js';

export type Entity = NonNullable<Options['entities']>[number] & EntitySchema;

/** Plain SQL gets instants as dates, and calendar days as text that no time zone can shift. */
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.DATE, (day) => day);

export function ormOptions(
  url: string,
  entities: readonly Entity[],
  options: Partial<Options> = {},
  settings: Record<string, string> = {},
): Partial<Options> {
  return {
    driver: PostgreSqlDriver,
    // Only a name for MikroORM's own use. The connection goes by the address below.
    dbName: 'galvan',
    entities: [...entities],
    // Entities are snapshots: reads are always fresh, and writes are explicit statements.
    disableIdentityMap: true,
    ensureDatabase: false,
    schemaGenerator: { ignoreSchema: ['bullmq'], ignoreTriggers: true, ignoreRoutines: true },
    driverOptions: {
      ...connectionSettings(url, settings),
      types,
      pipeline: true,
      connectionTimeoutMillis: 30_000,
      onPoolCreated: survivePoolErrors,
    },
    ...options,
  };
}

/** For work on the schema, outside an application. The caller closes it. */
export function openOrm(...options: Parameters<typeof ormOptions>): Promise<MikroORM> {
  return MikroORM.init<PostgreSqlDriver, EntityManager, NonNullable<Options['entities']>>(
    ormOptions(...options),
  );
}

/** The `dbName` for work on the schema: MikroORM creates a database that it does not find by name. */
export async function databaseName(client: pg.Client): Promise<string | undefined> {
  return (await client.query<{ name: string }>('select current_database() as name')).rows[0]?.name;
}

/** A dropped connection fails the query that uses it. Unheard, it would also end the process. */
export function survivePoolErrors(pool: pg.Pool): void {
  const ignore = (): void => undefined;
  const lent = new Set<pg.PoolClient>();
  pool.on('error', ignore);
  pool.on('acquire', (client) => lent.add(client));
  pool.on('release', (_error, client) => lent.delete(client));
  pool.on('connect', (client) =>
    client.on('error', () => {
      if (!lent.has(client)) return;
      // Kysely never returns a connection whose rollback failed, and its place would stay taken.
      client.release(true);
      client.release = ignore;
    }),
  );
}
