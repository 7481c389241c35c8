import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { backUp } from '../../src/cli/backup.js';
import { restore } from '../../src/cli/restore.js';
import { ErasuresService } from '../../src/modules/admin/privacy/erasures.service.js';
import { onBehalfOf, ScopesService } from '../../src/platform/index.js';
import { createDatabase, query } from '../harness/database.js';
import { schemaBefore } from '../harness/earlier-schema.js';
import { plant } from '../harness/planted-rows.js';
import { World } from '../harness/world.js';

const SECRET = 'a secret that is long enough for these tests';
const MEMBER = '5';

/** Each lacks its parent, or breaks a CHECK. */
const OLD_ROWS = {
  raffle_entries: { user_id: MEMBER, paid: -1 },
  form_submissions: { user_id: MEMBER },
  voucher_purchases: { user_id: MEMBER },
  import_chunks: {},
  tickets: { user_id: MEMBER, claimed_by: MEMBER, status: 'open', priority: 'low', rating: 9 },
  shop_items: { stock: -3 },
  ad_payouts: { status: 'paid' },
};
const GUILD_TABLES = Object.keys(OLD_ROWS).filter((table) => table !== 'ad_payouts');

const rowsIn = (url, tables = Object.keys(OLD_ROWS)) =>
  Promise.all(tables.map((table) => query(url, `select * from ${table}`)));

async function withOldRows() {
  const { database, upgrade } = await schemaBefore('add-constraint');
  await plant(database.url, 'guilds', {});
  for (const [table, values] of Object.entries(OLD_ROWS)) await plant(database.url, table, values);
  // Its table sorts before its parent's, so a restore loads it first.
  await plant(database.url, 'seats', { provider: 'operator', status: 'active', tier: 'pro' });
  await plant(database.url, 'seat_notices', { kind: 'lapsed' });
  return { url: database.url, upgrade, planted: await rowsIn(database.url) };
}

async function restoredCopy(url) {
  const folder = mkdtempSync(join(tmpdir(), 'galvan-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await backUp(url, join(folder, 'backup'), SECRET);
  const database = await createDatabase('template0');
  await restore(database.url, join(folder, 'backup'), SECRET);
  return database;
}

async function expectOnlyOldRowsExcepted(url) {
  await query(url, `update shop_items set name = 'Lamp'`);
  await query(url, `update raffle_entries set tickets = 2`);
  await expect(plant(url, 'shop_items', { id: 2, stock: -3 })).rejects.toMatchObject({
    constraint: 'stock_is_not_negative',
  });
  await expect(plant(url, 'form_submissions', { id: 2 })).rejects.toMatchObject({
    constraint: 'form_id_has_parent',
  });
}

test('an upgrade keeps orphans and odd rows as they are, and refuses new ones', async () => {
  const { url, upgrade, planted } = await withOldRows();
  await upgrade();
  expect(await rowsIn(url)).toEqual(planted);
  await expectOnlyOldRowsExcepted(url);
});

test('a backup from before the constraints restores with them', async () => {
  const { url, planted } = await withOldRows();
  const copy = await restoredCopy(url);
  onTestFinished(() => copy.drop());
  expect(await rowsIn(copy.url)).toEqual(planted);
  await expectOnlyOldRowsExcepted(copy.url);
});

test('they survive a backup, and can then be erased', async () => {
  const { url, upgrade, planted } = await withOldRows();
  await upgrade();
  const database = await restoredCopy(url);
  const world = new World({ database, secret: SECRET, env: { GALVAN_ROLES: 'api' } });
  onTestFinished(() => world.close());
  expect(await rowsIn(database.url)).toEqual(planted);
  await expectOnlyOldRowsExcepted(database.url);

  await world.open({ settled: false });
  const guild = onBehalfOf(world.get(ScopesService).system(), '1');
  await world.get(ErasuresService).member(guild, MEMBER);
  const left = (await rowsIn(database.url)).flat();
  expect(left.filter((row) => [row.user_id, row.claimed_by].includes(MEMBER))).toEqual([]);

  // A parent that refuses to go before its child.
  await plant(database.url, 'voucher_codes', {});
  await world.get(ErasuresService).guild(guild);
  expect((await rowsIn(database.url, GUILD_TABLES)).flat()).toEqual([]);
  expect(world.takeErrors()).toEqual([]);
});
