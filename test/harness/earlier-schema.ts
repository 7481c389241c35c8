import { onTestFinished } from 'vitest';
import { ENTITIES } from '../../src/app.js';
import { migrate, migrationNames } from '../../src/platform/database/migrate.js';
import { createDatabase, query } from './database.js';

/** A database as it was before the migration whose name ends in `name`. `upgrade` runs the rest. */
export async function schemaBefore(name) {
  const names = await migrationNames();
  const index = names.findIndex((one) => one.endsWith(`-${name}`));
  if (index < 0) throw new Error(`No migration is called ${name}.`);
  const database = await createDatabase('template0');
  onTestFinished(() => database.drop());
  await migrate(database.url, ENTITIES, names.slice(0, index));
  return {
    database,
    sql: (text, values) => query(database.url, text, values),
    upgrade: () => migrate(database.url, ENTITIES),
  };
}
