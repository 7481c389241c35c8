import type pg from 'pg';

export async function hasTable(client: pg.Client, name: string): Promise<boolean> {
  const known = await client.query(
    `select from pg_tables where schemaname = 'public' and tablename = $1`,
    [name],
  );
  return known.rowCount === 1;
}

export async function appliedMigrations(client: pg.Client): Promise<string[]> {
  if (!(await hasTable(client, 'migrations'))) return [];
  return (
    await client.query<{ name: string }>('select name from migrations order by name')
  ).rows.map(({ name }) => name);
}
