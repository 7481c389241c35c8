import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { MINUTE, SECOND } from '../../src/platform/index.js';
import { GoogleStandIn } from '../../src/sandbox/google/stand-in.js';
import { useWorld } from '../harness/world.js';
import { fills, withForm } from '../harness/forms.js';

const google = new GoogleStandIn({ millis: () => world.clock.millis() });
beforeAll(() => google.server.listen());
afterAll(() => google.server.close());
afterEach(() => expect(google.server.violations.splice(0)).toEqual([]));

const world = useWorld({ env: () => google.environment });

const WRITE = 'POST /v4/spreadsheets/:id/values[:]batchUpdate';

const said = async (person, ...command) => (await person.runs(...command)).text;

const submit = (guild, name) =>
  guild.api.ok('POST', `forms/${guild.formId}/submissions`, {
    user_id: guild.alice.id,
    answers: { name },
  });

const proofIn = (text) => /verify-[0-9a-f]+/.exec(text)[0];
const namesIn = (sheet) =>
  sheet.tabs
    .at(-1)
    .rows.slice(1)
    .map((row) => row[5]);

async function connected() {
  const guild = await withForm(world);
  await world.pass(MINUTE);
  const sheet = google.addSpreadsheet('Ours');
  const spreadsheet = `https://docs.google.com/spreadsheets/d/${sheet.id}/edit#gid=0`;
  const steps = await said(guild.owner, '/sheets connect', { spreadsheet });
  expect(steps).toContain(google.email);
  sheet.access.set(google.email, 'writer');
  sheet.addTab(proofIn(steps));
  expect(await said(guild.owner, '/sheets connect', { spreadsheet })).toContain('connected');
  await world.settle();
  return { guild, sheet };
}

test('submissions arrive raw and in batches, and follow refills, sorting, edits and erasure', async () => {
  const { guild, sheet } = await connected();
  const before = google.server.requestsTo(WRITE).length;
  await fills(guild.bob, { 'Full name': '=SUM(1)' });
  for (const name of ['b', 'c']) await submit(guild, name);
  await world.pass(2 * SECOND);
  const { rows } = sheet.tabs.at(-1);
  expect(rows[1].slice(3)).toEqual([guild.bob.id, 'bob', '=SUM(1)', '']);
  expect(google.server.requestsTo(WRITE).length - before).toBeLessThan(3);

  rows.push(...rows.splice(1).reverse());
  sheet.tabs.at(-1).title = 'Renamed';
  await guild.owner.runs('/form edit', {
    form_id: guild.formId,
    fields: 'name:Full name|age?:Age',
  });
  await fills(guild.bob, { 'Full name': 'Bob', Age: '30' }, 'Re-fill Form');
  await world.pass(2 * SECOND);
  expect([namesIn(sheet), rows[0].at(-1), rows[3].at(-1)]).toEqual([
    ['c', 'b', 'Bob'],
    'Age',
    '30',
  ]);

  await guild.api.ok('DELETE', `privacy/members/${guild.bob.id}/data`);
  await world.pass(2 * SECOND);
  expect(rows[3].slice(1).join('')).toBe('');
  sheet.tabs.pop();
  await submit(guild, 'd');
  await world.pass(2 * SECOND);
  expect(namesIn(sheet)).toEqual(['b', 'c', 'd']);
});

test('no guild can connect the spreadsheet of another', async () => {
  const { guild, sheet } = await connected();
  const other = await world.guild();
  const connect = async () =>
    (await other.api.put('sheets/connection', { spreadsheet: sheet.id })).body;
  const { code, proof_tab } = await connect();
  await submit(guild, proof_tab);
  await world.pass(2 * SECOND);
  expect([code, namesIn(sheet), (await connect()).code]).toEqual([
    'sheet_not_proven',
    [proof_tab],
    'sheet_not_proven',
  ]);
  sheet.addTab(proof_tab);
  expect((await connect()).code).toBe('sheet_taken');
  expect((await other.api.post('sheets/voucher-exports')).body.code).toBe('sheet_not_connected');

  const { key } = await guild.api.ok('POST', 'api-keys', {
    name: 'Narrow',
    scopes: ['sheets:write'],
  });
  expect((await guild.api.as(key).post('sheets/voucher-exports')).status).toBe(403);
  await guild.owner.runs('/sheets disconnect');
  expect(await said(guild.owner, '/sheets check')).toContain('No spreadsheet is connected');
});

test('after an outage, a lost answer and a withdrawn share, no row is lost or doubled', async () => {
  const { guild, sheet } = await connected();
  google.server.isDown = true;
  await submit(guild, 'a');
  await world.pass(MINUTE);
  expect(await said(guild.owner, '/sheets check')).toMatch(/not answering[^]*waiting: 1 row/);
  google.server.isDown = false;
  google.server.failNext(WRITE, 'lost');
  await submit(guild, 'b');
  await world.pass(MINUTE);
  await submit(guild, 'c');
  await world.pass(MINUTE);
  expect(namesIn(sheet)).toEqual(['a', 'b', 'c']);

  sheet.access.set(google.email, 'reader');
  await submit(guild, 'd');
  await world.pass(MINUTE);
  expect((await guild.api.ok('GET', 'problems')).data).toMatchObject([
    { code: 'sheet_not_shared' },
  ]);
  expect(await said(guild.owner, '/sheets check')).toContain('as an editor');
  sheet.access.set(google.email, 'writer');
  expect(await said(guild.owner, '/sheets check')).toMatch(
    /works[^]*\d+ reads and \d+ writes, of 60/,
  );
  await world.settle();
  expect(namesIn(sheet)).toEqual(['a', 'b', 'c', 'd']);
  expect((await guild.api.ok('GET', 'problems')).data).toEqual([]);
});

test("a busy guild is held to its share of Google's quota, and a long backlog grows the tab", async () => {
  const { guild, sheet } = await connected();
  await world.pass(MINUTE);
  for (let count = 0; count < 13; count += 1) {
    await submit(guild, `n${count}`);
    await world.pass(2 * SECOND);
  }
  expect(await guild.api.ok('GET', 'sheets')).toMatchObject({
    waiting_rows: 3,
    quota: { reads: 20 },
  });
  await world.pass(MINUTE);
  expect([namesIn(sheet).length, google.refusals]).toEqual([13, 0]);

  await world.sql(
    `insert into form_submissions (guild_id, id, form_id, user_id, answers, created_at, updated_at)
       select $1, n, $2, $3, '[]', now(), now() from generate_series(1, 700) n`,
    [guild.id, guild.formId, guild.bob.id],
  );
  sheet.tabs.pop();
  await submit(guild, 'last');
  await world.pass(MINUTE);
  const ids = sheet.tabs.at(-1).rows.map(([id]) => id);
  expect([ids.length, new Set(ids).size]).toEqual([715, 715]);
});

test('the voucher history goes to a new tab', async () => {
  const { guild, sheet } = await connected();
  const voucher = await guild.api.ok('POST', 'vouchers', {
    name: 'Gift',
    denomination: '10',
    price: '1',
  });
  await guild.api.ok('POST', `vouchers/${voucher.id}/codes`, { codes: ['000123'] });
  await world.credit(guild.alice, '5');
  await guild.api.ok('POST', 'vouchers/purchases', {
    voucher_id: voucher.id,
    user_id: guild.alice.id,
  });
  google.server.failNext(WRITE, 'lost');
  expect(await said(guild.owner, '/sheets export')).toContain('1 purchase');
  await world.pass(MINUTE);
  const tabs = sheet.tabs.filter(({ title }) => title.startsWith('Vouchers 2027'));
  expect(tabs.map(({ rows }) => rows.map((row) => [row[2], row[7]]))).toEqual([
    [
      ['user_id', 'code'],
      [guild.alice.id, '000123'],
    ],
  ]);
});

test('what waits survives a restart, and with a shared drive a spreadsheet is made unasked', async () => {
  const earlier = await connected();
  await submit(earlier.guild, 'Before');
  await world.restart({ GOOGLE_SHARED_DRIVE_ID: google.driveId });
  const guild = await withForm(world);
  google.server.failNext('POST /drive/v3/files', 'lost');
  await submit(guild, 'Al');
  await world.pass(MINUTE);
  await world.pass(MINUTE);
  const made = [...google.spreadsheets.values()].filter(({ name }) => name.includes(guild.id));
  expect([earlier.sheet, ...made].map(namesIn)).toEqual([['Before'], ['Al']]);
  await guild.owner.runs('/sheets connect', { email: 'admin@example.com' });
  expect(made[0].access.get('admin@example.com')).toBe('writer');

  google.spreadsheets.delete(made[0].id);
  const { connection, fault } = await guild.api.ok('POST', 'sheets/checks', {});
  await world.settle();
  expect([fault, namesIn(google.spreadsheets.get(connection.spreadsheet_id))]).toEqual([
    null,
    ['Al'],
  ]);
});
