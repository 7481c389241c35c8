import type pg from 'pg';

export async function appliedMigrations(client: pg.Client): Promise<string[]> {
  const known = await client.query(
    `select from pg_tables where schemaname = 'public' and tablename = 'migrations'`,
  );
  if (!known.rowCount) return [];
  return (
    await client.query<{ name: string }>('select name from migrations order by name')
  ).rows.map(({ name }) => name);
}
