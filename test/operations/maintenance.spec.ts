import { existsSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ENTITIES } from '../../src/app.js';
import { backUp } from '../../src/cli/backup.js';
import { missingRoutines, ROUTINES, workingRoutines } from '../../src/cli/doctor/routines.js';
import { restore } from '../../src/cli/restore.js';
import { withClient } from '../../src/platform/database/connection.js';
import { migrate } from '../../src/platform/database/migrate.js';
import { createDatabase, query } from '../harness/database.js';
import { ownedDatabase } from '../harness/owned-database.js';
import { behindPooler } from '../harness/pooler.js';
import { temporaryFolder } from '../harness/process.js';

const SECRET = 's'.repeat(32);
const newFile = () => `${temporaryFolder()}/backup.gz`;

async function migrated() {
  const { url, drop } = await createDatabase();
  onTestFinished(drop);
  return url;
}

test('a user from whom rows are hidden neither starts nor makes an empty backup', async () => {
  const [owner, { name }, file] = [await migrated(), await ownedDatabase(), newFile()];
  await query(owner, `grant pg_read_all_data to ${name}`);
  const url = Object.assign(new URL(owner), { username: name, password: 'secret' }).href;
  await expect(async () => backUp(url, file, SECRET)).rejects.toThrow('must own its tables');
  expect(existsSync(file)).toBe(false);
  await expect(migrate(url, ENTITIES)).rejects.toThrow('must own its tables');
});

test('a schema from a newer release is refused', async () => {
  const url = await migrated();
  await query(url, `insert into migrations (name) values ('29990101000000-future')`);
  await expect(migrate(url, ENTITIES)).rejects.toThrow(/newer Galvan.*29990101000000-future/);
});

test("a backup restores despite an operator's own tables and date style", async () => {
  const [source, copy, file] = [await migrated(), await migrated(), newFile()];
  const days = 'create table days (day date)';
  await query(source, `${days}; insert into days values ('2027-02-03')`);
  await query(source, 'create table "Notes" (id serial); insert into "Notes" default values');
  await query(copy, days);
  const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => printed.mockRestore());

  await backUp(`${source}?options=-c%20datestyle%3DSQL,DMY`, file, SECRET);
  await restore(copy, file, SECRET);
  expect(await query(copy, 'select day::text from days')).toEqual([{ day: '2027-02-03' }]);
  expect(printed.mock.calls).toEqual([[expect.stringContaining('Left out the table Notes')]]);
});

test('the doctor knows every trigger and function, and misses a single one', async () => {
  await withClient(await migrated(), async (client) => {
    expect((await workingRoutines(client)).sort()).toEqual(ROUTINES.toSorted());
    await client.query('drop trigger own_lines on ledger_entries; drop function ledger_post_many');
    expect(await missingRoutines(client)).toEqual([
      'ledger_post_many()',
      'ledger_entries.own_lines',
    ]);
  });
});

test('simultaneous first connections all get past a pooler that refuses options', async () => {
  const url = `${await behindPooler(await migrated())}?options=-c%20lock_timeout%3D7s`;
  const ask = () =>
    withClient(
      url,
      async (client) => (await client.query('show lock_timeout')).rows[0].lock_timeout,
    );
  expect(await Promise.all([ask(), ask()])).toEqual(['7s', '7s']);
});

test('a search path of the host does not move the tables', async () => {
  const { url } = await ownedDatabase();
  await query(url, 'create schema app');
  const elsewhere = `${url}?options=-c%20search_path%3Dapp,public`;
  await migrate(elsewhere, ENTITIES);
  expect(await migrate(elsewhere, ENTITIES)).toEqual([]);
  expect(await query(url, `select from pg_tables where schemaname = 'app'`)).toEqual([]);
});
