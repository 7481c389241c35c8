/** An entry of an entity's `checks`. Its name has to be unique within the table only. */
interface Check {
  readonly name: string;
  readonly expression: string;
}

/** PostgreSQL stores a list of one as an equality, which would then differ from the entity. */
function isAmong(column: string, values: readonly string[]): string {
  const list = values.map((value) => `'${value}'`).join(', ');
  return values.length === 1 ? `${column} = ${list}` : `${column} in (${list})`;
}

/** Columns go by their SQL names. As in any CHECK, a null passes. */
export const check = {
  that: (name: string, expression: string): Check => ({ name, expression }),

  oneOf: (column: string, values: readonly string[]): Check => ({
    name: `${column}_is_known`,
    expression: isAmong(column, values),
  }),

  positive: (...columns: string[]): Check[] =>
    columns.map((column) => ({ name: `${column}_is_positive`, expression: `${column} > 0` })),

  notNegative: (...columns: string[]): Check[] =>
    columns.map((column) => ({ name: `${column}_is_not_negative`, expression: `${column} >= 0` })),

  /** The column is empty in these statuses, and filled in all others. */
  emptyWhile: (column: string, statuses: readonly string[]): Check => ({
    name: `${column}_fits_status`,
    expression: `(${column} is null) = (${isAmong('status', statuses)})`,
  }),
};
