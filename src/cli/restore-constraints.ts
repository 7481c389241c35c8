import pg from 'pg';

interface Constraint {
  readonly table: string;
  readonly name: string;
  readonly definition: string;
}

function alterTable({ table }: Constraint): string {
  return `alter table ${pg.escapeIdentifier(table)}`;
}

/**
 * Takes Galvan's foreign keys and CHECKs off for a load: a backup's tables come in any order, and
 * may hold rows from before a rule.
 */
export async function dropConstraints(client: pg.Client): Promise<Constraint[]> {
  const { rows } = await client.query<Constraint>(`
    select relname as table, conname as name, pg_get_constraintdef(pg_constraint.oid) as definition
    from pg_constraint join pg_class on pg_class.oid = conrelid
    where relnamespace = 'public'::regnamespace and relrowsecurity and contype in ('c', 'f')
    order by relname, conname`);
  for (const one of rows)
    await client.query(`${alterTable(one)} drop constraint ${pg.escapeIdentifier(one.name)}`);
  return rows;
}

export async function addConstraints(
  client: pg.Client,
  constraints: readonly Constraint[],
): Promise<void> {
  // A backup from before this procedure has no row that breaks a rule of its time.
  const procedure = await client.query(`select where to_regproc('add_constraint') is not null`);
  for (const one of constraints) {
    const { table, name, definition } = one;
    await (procedure.rowCount
      ? client.query('call add_constraint($1, $2, $3)', [table, name, definition])
      : client.query(
          `${alterTable(one)} add constraint ${pg.escapeIdentifier(name)} ${definition}`,
        ));
  }
}
