import pg from 'pg';
import { messageOf, StartError } from '../platform/errors.js';

export async function withClient<T>(
  url: string,
  work: (client: pg.Client) => Promise<T>,
): Promise<T> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
  try {
    await client.connect();
  } catch (error) {
    throw new StartError(`DATABASE_URL does not answer: ${messageOf(error)}.`);
  }
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}

export async function appliedMigrations(client: pg.Client): Promise<string[]> {
  const known = await client.query(
    `select from pg_tables where schemaname = 'public' and tablename = 'migrations'`,
  );
  if (!known.rowCount) return [];
  return (
    await client.query<{ name: string }>('select name from migrations order by name')
  ).rows.map(({ name }) => name);
}
