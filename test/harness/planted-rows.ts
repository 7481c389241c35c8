import { query } from './database.js';

const FILLERS = {
  int4: 1,
  int8: 1,
  bool: false,
  text: 'filler',
  jsonb: '[]',
  bytea: '',
  timestamptz: new Date(),
  _int8: [],
  _text: [],
};

/** Inserts a row by SQL. Required columns that `values` leaves out get a filler of their type. */
export async function plant(url, table, values) {
  const required = await query(
    url,
    `select column_name as name, udt_name as type from information_schema.columns
    where table_schema = 'public' and table_name = $1 and is_nullable = 'NO' and column_default is null`,
    [table],
  );
  const row = {
    ...Object.fromEntries(required.map(({ name, type }) => [name, FILLERS[type]])),
    ...values,
  };
  const places = Object.keys(row).map((_name, index) => `$${index + 1}`);
  await query(
    url,
    `insert into ${table} (${Object.keys(row).join(', ')}) values (${places.join(', ')})`,
    Object.values(row),
  );
}
