import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ENTITIES } from '../../src/app.js';
import { diagnose } from '../../src/cli/doctor/doctor.js';
import { Installation } from '../../src/installation.js';
import { migrate } from '../../src/platform/database/migrate.js';
import { createDatabase, query } from '../harness/database.js';
import { ownWorld } from '../harness/own-world.js';
import { asSuperuser, ownedDatabase } from '../harness/owned-database.js';
import { peerOf } from '../harness/peer.js';
import { GalvanProcess, temporaryFolder } from '../harness/process.js';
import { useWorld } from '../harness/world.js';

const SECRET = 's'.repeat(32);
const world = useWorld({ secret: SECRET });

const variables = (url, env = {}) => ({
  DISCORD_TOKEN: world.discord.token,
  DISCORD_API_URL: world.discord.apiUrl,
  DATABASE_URL: url,
  GALVAN_SECRET: SECRET,
  GALVAN_DATA_DIR: temporaryFolder(),
  ...env,
});

async function faults(url, env = {}) {
  const checks = await diagnose(new Installation(variables(url, env)));
  return checks.filter(({ isOk }) => !isOk).map(({ text }) => text);
}

async function ownDatabase(template = undefined) {
  const database = await createDatabase(template);
  onTestFinished(() => database.drop());
  return database;
}

describe('the doctor', () => {
  test('has a running worker do a job, and leaves nothing behind', async () => {
    await world.guild();
    const checks = await diagnose(new Installation(variables(world.database.url)));
    expect(checks.filter(({ isOk }) => !isOk)).toEqual([]);
    expect(checks.map(({ text }) => text)).toContain('A worker ran a job.');
    expect(await world.sql(`select from outbox where job = 'doctor.ping'`)).toEqual([]);
  });

  test.each([
    ['alter table raffles drop column name', /schema differs.*"raffles" add "name"/],
    ['alter table members disable row level security', /schema differs.*row level security/],
    ['alter table ledger_entries disable trigger user', /disabled: ledger_entries.append_only/],
    ['create policy open on members using (true)', /policy open on members/],
    ['drop schema bullmq cascade', /^The queue: /],
    [`insert into migrations (name) values ('29990101000000-future')`, /newer Galvan/],
  ])('notices: %s', async (damage, finding) => {
    const { url } = await ownDatabase();
    await query(url, damage);
    expect(await faults(url)).toEqual([expect.stringMatching(finding)]);
  });

  test("notices lost grants, which migrating repairs, and takes an operator's own index", async () => {
    const { url } = await ownDatabase();
    await query(url, 'create index on members (username)');
    await query(url, 'revoke all on all tables in schema public from galvan_tenant');
    await query(url, 'revoke all on all sequences in schema public from galvan_tenant');
    await query(url, 'grant execute on function ledger_erase_book to public');
    expect(await faults(url)).toEqual([expect.stringContaining('Run galvan migrate')]);
    await migrate(url, ENTITIES);
    expect(await faults(url)).toEqual([]);
  });

  test('finds no fault with a user that is no superuser, and creates no database', async () => {
    const { url } = await ownedDatabase();
    await migrate(url, ENTITIES);
    expect(await faults(url)).toEqual([]);
    expect(await asSuperuser(`select from pg_database where datname = 'galvan'`)).toEqual([]);
  });

  test('notices a gateway that runs without a worker', async () => {
    const { database } = await ownWorld({ env: { GALVAN_ROLES: 'gateway' } });
    expect(await faults(database.url)).toEqual([expect.stringContaining('no worker took a job')]);
  });

  test('calls the proxy, with its secret', async () => {
    const GALVAN_PROXY_SECRET = 'p'.repeat(32);
    const proxy = await peerOf(world, { GALVAN_ROLES: 'proxy', GALVAN_PROXY_SECRET });
    const through = { GALVAN_PROXY_URL: proxy.url, GALVAN_PROXY_SECRET };
    expect(await faults(world.database.url, through)).toEqual([]);
    expect(
      await faults(world.database.url, { ...through, GALVAN_PROXY_SECRET: 'x'.repeat(32) }),
    ).toEqual(['The proxy: GALVAN_PROXY_SECRET was refused']);
  });

  test('holds the secret against values that an earlier release encrypted', async () => {
    const guild = await world.guild();
    await guild.owner.runs('/raffle create', {
      name: 'Cake',
      points: '1',
      winners: 1,
      duration: '2',
    });
    const wrong = { GALVAN_SECRET: 'x'.repeat(32) };
    expect(await faults(world.database.url, wrong)).toEqual([
      expect.stringContaining('GALVAN_SECRET is not the secret'),
    ]);
    expect(await faults(world.database.url)).toEqual([]);
  });
});

describe('the secret', () => {
  async function galvan(url, args, env = {}) {
    const run = new GalvanProcess(variables(url, env), args);
    return { code: await run.exited, output: run.output.trim() };
  }

  test('of the first start is the only one that starts, until another is adopted', async () => {
    const database = await ownDatabase();
    const api = { GALVAN_ROLES: 'api' };
    await (await GalvanProcess.live(world.discord, database, api)).end('SIGTERM');

    expect(await galvan(database.url, ['start'], api)).toEqual({
      code: 1,
      output: expect.stringMatching(/^galvan: GALVAN_SECRET is not the secret.*$/),
    });
    expect((await galvan(database.url, ['keys', 'adopt-secret'])).code).toBe(0);
    expect(await faults(database.url)).toEqual([]);
  }, 120_000);

  test('is never made up for a backup', async () => {
    const folder = temporaryFolder();
    const unset = { GALVAN_SECRET: '', GALVAN_DATA_DIR: folder };
    expect(await galvan(world.database.url, ['backup', `${folder}/nightly.gz`], unset)).toEqual({
      code: 1,
      output: expect.stringContaining('GALVAN_SECRET is unset'),
    });
    expect(readdirSync(folder)).toEqual([]);
  });
});

test('a backup goes through a pipe into a restore', async () => {
  const { alice } = await world.guild();
  await world.credit(alice, '7');
  const copy = await ownDatabase('template0');
  const run = (command, url) =>
    spawn(process.execPath, ['bin/galvan.js', command, '-'], { env: variables(url) });
  const [backup, restore] = [run('backup', world.database.url), run('restore', copy.url)];
  backup.stdout.pipe(restore.stdin);

  const codes = await Promise.all(
    [backup, restore].map(async (child) => (await once(child, 'close'))[0]),
  );
  expect([codes, existsSync('-')]).toEqual([[0, 0], false]);
  const balance = `select balance from ledger_accounts where owner_id = ${alice.id}`;
  expect(await query(copy.url, balance)).toEqual([{ balance: '700' }]);
}, 120_000);
