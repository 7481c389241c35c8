import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { DAY, HOUR } from '../../src/platform/index.js';
import { promote } from '../../src/platform/outbox/outbox.store.js';
import { ScopesService } from '../../src/platform/tenancy/scopes.service.js';
import { createDatabase, query } from '../harness/database.js';
import { GalvanProcess, temporaryFolder } from '../harness/process.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

async function galvan(database, args, env = {}) {
  const discord = { DISCORD_TOKEN: world.discord.token, DISCORD_API_URL: world.discord.apiUrl };
  const run = new GalvanProcess(
    { ...discord, DATABASE_URL: database.url, GALVAN_SECRET: 's'.repeat(32), ...env },
    args,
  );
  return { code: await run.exited, output: run.output };
}

test('a restore gives identical balances, and a bad one changes nothing', async () => {
  const guild = await world.guild();
  guild.alice.isRenamed('tab\there\\. \u2028 "🦊"');
  await world.chat([guild.alice, 2]);
  await guild.api.ok('POST', 'points/credits', {
    user_id: guild.alice.id,
    amount: '12.34',
    reason: 'one\n\\.\ntwo',
  });
  await guild.alice.runs('/points transfer', { user: guild.bob, amount: '2' });
  await world.settle();

  const [file, cut] = ['backup.gz', 'cut.gz'].map((name) => join(temporaryFolder(), name));
  expect((await galvan(world.database, ['backup', file])).code).toBe(0);
  writeFileSync(cut, readFileSync(file).subarray(0, -6));
  const copy = await createDatabase('template0');
  onTestFinished(() => copy.drop());

  expect(
    (await galvan(copy, ['restore', file], { GALVAN_SECRET: 'x'.repeat(32) })).output,
  ).toContain("GALVAN_SECRET is not the backup's");
  expect((await galvan(copy, ['restore', cut])).code).toBe(1);
  expect(await galvan(copy, ['restore', file])).toMatchObject({ code: 0 });
  for (const table of [
    'ledger_accounts',
    'ledger_postings',
    'ledger_entries',
    'members',
    'voltage_scores',
  ]) {
    const all = `select * from ${table} t order by t::text`;
    expect(await query(copy.url, all)).toEqual(await world.sql(all));
  }
  expect((await galvan(copy, ['restore', file])).output).toContain('Restore into an empty one');

  await world.restart({ DATABASE_URL: copy.url });
  await world.credit(guild.bob, '1');
  expect(
    (await guild.api.ok('GET', `wallets/${guild.bob.id}/transactions`)).data.map(
      ({ balance_after }) => balance_after,
    ),
  ).toEqual(['3.00', '2.00']);
  await expect
    .poll(async () => (await guild.api.ok('GET', 'events')).data.length, { timeout: 20_000 })
    .toBe(3);
  await world.restart();
}, 180_000);

test('the doctor passes a healthy installation, and names what is wrong with another', async () => {
  const guild = await world.guild();
  await world.credit(guild.alice, '1');
  expect(await galvan(world.database, ['doctor'])).toMatchObject({
    code: 0,
    output: expect.stringContaining('Discord takes the token'),
  });

  await world.sql('update ledger_accounts set balance = 5 where guild_id = $1', [guild.id]);
  const { code, output } = await galvan(world.database, ['doctor'], { DISCORD_TOKEN: 'wrong' });
  expect([code, output]).toEqual([
    1,
    expect.stringMatching(/FAIL Balances that differ from their entries: 1.*FAIL Discord: 401/s),
  ]);
});

test('the operator key can be replaced', async () => {
  const env = { GALVAN_DATA_DIR: temporaryFolder() };
  const keys = [
    await galvan(world.database, ['keys', 'rotate-operator'], env),
    await galvan(world.database, ['keys', 'rotate-operator'], env),
  ];
  expect(new Set(keys.map(({ output }) => /gvo_\S+/.exec(output)[0])).size).toBe(2);
});

test('old rows are pruned, and the ledger is not', async () => {
  const guild = await world.guild();
  await guild.api.post(
    'points/credits',
    { user_id: guild.alice.id, amount: '1' },
    { 'idempotency-key': 'old' },
  );
  const counts = () =>
    Promise.all(
      ['idempotency_keys', 'audit_entries', 'ledger_postings'].map(
        async (table) =>
          (await world.sql(`select from ${table} where guild_id = $1`, [guild.id])).length,
      ),
    );
  await world.pass(7 * DAY + HOUR);
  expect(await counts()).toEqual([0, 1, 1]);
  await world.pass(400 * DAY);
  expect(await counts()).toEqual([0, 0, 1]);
});

test('a worker opens the queue of a job that a stopped process handed over', async () => {
  const guild = await world.guild();
  await world.sql(
    `insert into outbox (guild_id, job, payload, queue, lane, state, due_at, lease_ends_at)
    values ($1, 'some.job', '{}', 'unopened', 'lane', 'queued', now(), now() + interval '1 hour')`,
    [guild.id],
  );
  const queues = await promote(world.get(ScopesService).system().db, world.clock.now());
  await world.sql(`delete from outbox where queue = 'unopened'`);
  expect(queues).toContain('unopened');
});
