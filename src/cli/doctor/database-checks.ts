import type pg from 'pg';
import { ENTITIES } from '../../app.js';
import { missingGrants } from '../../platform/database/grants.js';
import {
  assertOwnsTables,
  assertSessionMode,
  connectionLimit,
  CONNECTIONS_BESIDE_POOL,
  planConnections,
} from '../../platform/database/hosting.js';
import { migrationNames } from '../../platform/database/migrate.js';
import { databaseName, openOrm } from '../../platform/database/orm.js';
import { TENANT_ROLE, TENANT_VARIABLE } from '../../platform/database/tables.js';
import { truncate } from '../../platform/values/text.js';
import { appliedMigrations } from '../schema-facts.js';
import { secretFit, wrongSecret } from '../secret-check.js';
import { type Check, fault, fine, none } from './check.js';
import { missingRoutines } from './routines.js';

const OLDEST_POSTGRES = 15;

export async function countOf(client: pg.Client, rows: string): Promise<number> {
  const result = await client.query<{ count: string }>(`select count(*) from ${rows}`);
  return Number(result.rows[0]?.count);
}

export async function checkServer(url: string, client: pg.Client, poolSize: number) {
  const { rows } = await client.query<{ version: string; isReadOnly: boolean }>(`
    select current_setting('server_version') as version,
      current_setting('transaction_read_only')::boolean as "isReadOnly"`);
  const { version = '', isReadOnly = false } = rows[0] ?? {};
  await assertSessionMode(url, client);
  await assertOwnsTables(client);
  const { limit } = await connectionLimit(client);
  const most = planConnections(poolSize, { limit, free: limit }).poolSize + CONNECTIONS_BESIDE_POOL;
  return [
    {
      isOk: Number.parseInt(version) >= OLDEST_POSTGRES,
      text: `PostgreSQL ${version} answers; ${OLDEST_POSTGRES} or later is needed.`,
    },
    fine(`A process takes up to ${most} of the ${limit} connections that are allowed.`),
    ...(isReadOnly ? [fault('The database is read-only. Is it a replica, or full?')] : []),
  ];
}

export async function checkMigrations(client: pg.Client): Promise<Check> {
  const [applied, known] = [await appliedMigrations(client), await migrationNames()];
  const newer = applied.filter((name) => !known.includes(name));
  if (newer.length > 0)
    return fault(
      `The schema is from a newer Galvan, which applied ${newer.join(', ')}. Run that release.`,
    );
  const pending = known.filter((name) => !applied.includes(name));
  return none(
    pending.length,
    'Every migration is applied.',
    'Run galvan migrate. Migrations to apply',
  );
}

/** What an operator has added is theirs, so only what is missing or changed counts. */
export async function checkSchema(url: string, client: pg.Client): Promise<Check> {
  const orm = await openOrm(url, ENTITIES, {
    dbName: await databaseName(client),
    pool: { min: 0, max: 1 },
    migrations: { tableName: 'migrations' },
  });
  const difference = await orm.schema
    .getUpdateSchemaSQL({ wrap: false, safe: true, dropTables: false })
    .finally(() => orm.close());
  const lacking = difference
    .split(/;\s*(?:\n|$)/)
    .map((statement) => statement.trim())
    .filter((statement) => statement && !/^drop index|^alter table \S+ drop /.test(statement));
  const [first] = lacking;
  if (first) {
    return fault(
      `The schema differs from this release's in ${lacking.length} places. It lacks: ${truncate(first, 200)}`,
    );
  }
  const missing = await missingRoutines(client);
  return missing.length === 0
    ? fine("The schema is this release's.")
    : fault(`Triggers or functions are missing or disabled: ${missing.join(', ')}.`);
}

export async function checkTenantRole(client: pg.Client): Promise<Check> {
  const { length: missing } = await missingGrants(client);
  if (missing > 0)
    return fault(`Run galvan migrate. Rights of the tenant role to repair: ${missing}.`);

  const open = await client.query<{ name: string }>(
    `select policyname || ' on ' || tablename as name from pg_policies
    where schemaname = 'public' and permissive = 'PERMISSIVE' and policyname <> 'own_guild'
      and roles && array['public', $1]::name[] and tablename = any ($2)`,
    [TENANT_ROLE, ENTITIES.map(({ meta }) => meta.tableName)],
  );
  if (open.rows[0])
    return fault(`The policy ${open.rows[0].name} may show a server another's rows. Drop it.`);

  const bypasses = `pg_roles where rolname = '${TENANT_ROLE}' and (rolsuper or rolbypassrls)`;
  const { rows } = await client.query<{ id: string }>('select guild_id as id from guilds limit 1');
  await client.query(`begin; set local role ${TENANT_ROLE}`);
  try {
    const seenAs = async (guildId: string): Promise<number> => {
      await client.query('select set_config($1, $2, true)', [TENANT_VARIABLE, guildId]);
      return countOf(client, 'guilds');
    };
    const isBound =
      (await seenAs('1')) === 0 &&
      (await seenAs(rows[0]?.id ?? '1')) === rows.length &&
      (await countOf(client, bypasses)) === 0;
    return isBound
      ? fine("The tenant role reads its own server's rows, and no other's.")
      : fault('Row-level security does not bind the tenant role to its own server.');
  } finally {
    await client.query('rollback');
  }
}

export async function checkSecret(client: pg.Client, secret: string | undefined): Promise<Check> {
  const fit = await secretFit(client, secret);
  if (fit === 'wrong') return fault(wrongSecret(secret));
  return fine(fit === 'fits' ? 'The secret fits the data.' : 'Nothing is encrypted yet.');
}

export async function checkLedger(client: pg.Client): Promise<Check> {
  const wrongBalances = `ledger_accounts full join (
      select guild_id, account_kind as kind, owner_id, sum(amount) from ledger_entries group by 1, 2, 3
    ) as entries using (guild_id, kind, owner_id)
    where ledger_keeps_balance(kind) and coalesce(balance, 0) <> coalesce(sum, 0)`;
  return none(
    await countOf(client, wrongBalances),
    "Every balance is its entries' sum.",
    'Balances that differ from their entries',
  );
}
