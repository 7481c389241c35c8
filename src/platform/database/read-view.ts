import { type RawBuilder, sql } from 'kysely';

interface Table<Properties> {
  readonly meta: { readonly tableName: string; readonly properties: Properties };
}

/**
 * The columns of a table that its module lets others read, as a subquery that needs an alias. The
 * planner inlines it, and row-level security binds it as it does the table.
 */
export function readView<Properties>(
  { meta }: Table<Properties>,
  fields: readonly (keyof Properties & string)[],
): RawBuilder<unknown> {
  const columns = fields.map((field) => field.replace(/[A-Z]/g, '_$&').toLowerCase());
  return sql.raw(`(select ${columns.join(', ')} from ${meta.tableName})`);
}
