import type pg from 'pg';
import { messageOf, StartError } from '../errors.js';
import { withClient } from './connection.js';

/** One listens for changes, one holds the shards' leases, and two serve the queue. */
export const CONNECTIONS_BESIDE_POOL = 4;
const SMALLEST_POOL = 4;

const TRANSACTION_MODE =
  'DATABASE_URL leads to a pooler in transaction mode. Galvan needs session mode, for LISTEN and its locks: use the session pooler, or connect directly.';

async function backendOf(client: pg.Client): Promise<number | undefined> {
  return (await client.query<{ pid: number }>('select pg_backend_pid() as pid')).rows[0]?.pid;
}

/** In session mode, a client keeps its server process, and shares it with no other. */
export function assertSessionMode(url: string, first: pg.Client): Promise<void> {
  const look = async (second: pg.Client): Promise<void> => {
    const own = await backendOf(first);
    await second.query('begin').catch((error: unknown) => {
      throw /pooling mode/.test(messageOf(error)) ? new StartError(TRANSACTION_MODE) : error;
    });
    const isShared = (await backendOf(second)) === own || (await backendOf(first)) !== own;
    await second.query('rollback');
    if (isShared) throw new StartError(TRANSACTION_MODE);
  };
  return withClient(url, look, { query_timeout: 20_000 });
}

/** Row-level security shows anyone else no row, without an error: the database would seem empty. */
export async function assertOwnsTables(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ table: string; owner: string; user: string }>(
    `select relname as table, relowner::regrole as owner, quote_ident(current_user) as user
    from pg_class
    where relnamespace = 'public'::regnamespace and row_security_active(oid)
      and (relname = 'guilds'
        or exists (select from pg_policy where polrelid = pg_class.oid and polname = 'own_guild'))
    order by relname limit 1`,
  );
  const [first] = rows;
  if (!first) return;
  throw new StartError(
    `The user in DATABASE_URL, ${first.user}, cannot see all rows of ${first.table}, which ${first.owner} owns. Galvan's user must own its tables: connect as their owner, or load the dump again as ${first.user} with --no-owner.`,
  );
}

export interface ConnectionPlan {
  readonly poolSize: number;
  /** For the operator. */
  readonly warning?: string;
}

/** The tightest of the server's, the database's and the user's limits, and how much of it is free. */
export async function connectionLimit(client: pg.Client): Promise<{ limit: number; free: number }> {
  const { rows } = await client.query<{ limit: number; free: number }>(`
    with others as (
      select datname, usename from pg_stat_activity
      where datname is not null and usename is not null and pid <> pg_backend_pid()),
    limits as (
      select current_setting('max_connections')::integer
          - current_setting('superuser_reserved_connections')::integer
          - coalesce(current_setting('reserved_connections', true)::integer, 0) as most,
        (select count(*) from others) as used
      union all
      select datconnlimit, (select count(*) from others where datname = current_database())
      from pg_database where datname = current_database() and not current_setting('is_superuser')::boolean
      union all
      select rolconnlimit, (select count(*) from others where usename = session_user)
      from pg_roles where rolname = session_user and not rolsuper)
    select min(most) as limit, min(most - used)::integer as free from limits where most >= 0`);
  return rows[0] ?? { limit: Infinity, free: Infinity };
}

/** Fits the pool to what the server allows. */
export function planConnections(
  wanted: number,
  { limit, free }: { limit: number; free: number },
): ConnectionPlan {
  const fewest = SMALLEST_POOL + CONNECTIONS_BESIDE_POOL;
  if (limit < fewest) {
    throw new StartError(
      `The database allows ${limit} connections, and a process needs ${fewest}: a DATABASE_POOL_SIZE of ${SMALLEST_POOL}, and ${CONNECTIONS_BESIDE_POOL} more.`,
    );
  }
  const poolSize = Math.min(wanted, limit - CONNECTIONS_BESIDE_POOL);
  const most = poolSize + CONNECTIONS_BESIDE_POOL;
  if (poolSize < wanted) {
    const warning = `The database allows ${limit} connections, so DATABASE_POOL_SIZE is ${poolSize} in place of ${wanted}. With several processes, set it lower still.`;
    return { poolSize, warning };
  }
  if (free >= most) return { poolSize };
  const warning = `This process may take ${most} connections, and only ${free} of the database's ${limit} are free. Lower DATABASE_POOL_SIZE in each process.`;
  return { poolSize, warning };
}

/** Refuses a database that Galvan cannot work on, and sizes the pool for one that it can. */
export function checkHosting(url: string, wantedPoolSize: number): Promise<ConnectionPlan> {
  return withClient(url, async (client) => {
    const plan = planConnections(wantedPoolSize, await connectionLimit(client));
    await assertSessionMode(url, client);
    return plan;
  });
}
