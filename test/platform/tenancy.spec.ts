import { Controller, Get, Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { Command, defineCommand, defineFeature, FeatureModule } from '../../src/platform/index.js';
import { GalvanProcess } from '../harness/process.js';
import { useWorld, World } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_RATE_LIMIT_FAILED_LOGINS: '10000' } });

async function busyGuild() {
  const guild = await world.guild();
  guild.key = (await guild.api.ok('POST', 'api-keys', { name: 'own', scopes: ['*'] })).key;
  await world.chat([guild.alice, 2]);
  await world.credit(guild.alice, '5');
  await guild.api.ok('POST', 'rewards/distributions', {});
  await world.settle();
  return guild;
}

async function publicTables() {
  return world.sql(`
    select relname as name, relrowsecurity as is_secured,
      exists (select from pg_attribute where attrelid = pg_class.oid and attname = 'guild_id') as has_guild
    from pg_class where relkind = 'r' and relnamespace = 'public'::regnamespace and relname <> 'migrations'`);
}

test("every route gives nothing without a key, or to another guild's key", async () => {
  const [victim, stranger] = [await busyGuild(), await busyGuild()];
  const { paths } = (await world.api.get('/openapi.json')).body;
  const operations = Object.entries(paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({ path, method, operation })),
  );
  const keyed = operations.filter(({ operation }) => operation.security.length > 0);
  expect(
    operations
      .filter(({ path }) => path.includes('{guild_id}'))
      .every((route) => keyed.includes(route)),
  ).toBe(true);
  expect(keyed.length).toBeGreaterThan(20);

  for (const { path, method, operation } of keyed) {
    const address = path
      .replace('{guild_id}', victim.id)
      .replace('{module}', 'voltage')
      .replace(/\{\w+\}/g, victim.alice.id);
    const send = (key) =>
      world.api.as(key).send(method.toUpperCase(), address, operation.requestBody && {});
    const isGuilds = ['read', 'write'].includes(operation['x-access']);
    expect([path, (await send(undefined)).status, (await send('gv_invented')).status]).toEqual([
      path,
      401,
      401,
    ]);
    expect([path, (await send(stranger.key)).body.code]).toEqual([
      path,
      isGuilds ? 'guild_not_found' : expect.stringMatching(/forbidden|not_found/),
    ]);
  }
});

test("another guild's resource is 404 under one's own path too", async () => {
  const [victim, stranger] = [await busyGuild(), await busyGuild()];
  const [key] = (await victim.api.ok('GET', 'api-keys')).data;
  expect((await stranger.api.as(stranger.key).delete(`api-keys/${key.id}`)).status).toBe(404);
  expect((await stranger.api.as(stranger.key).get(`wallets/${victim.alice.id}`)).body.balance).toBe(
    '0.00',
  );
});

test('every table has row-level security', async () => {
  expect((await publicTables()).filter(({ is_secured }) => !is_secured)).toEqual([]);
});

test('raw SQL under one tenant sees and changes no row of another', async () => {
  const [victim, stranger] = [await busyGuild(), await busyGuild()];
  const { db } = world.ctx(stranger);

  for (const { name, has_guild } of await publicTables()) {
    const foreign = has_guild ? sql`guild_id is distinct from ${stranger.id}` : sql`true`;
    expect([name, await db.rows(sql`select * from ${sql.id(name)} where ${foreign}`)]).toEqual([
      name,
      [],
    ]);
  }
  expect(await db.rows(sql`select * from ledger_accounts`)).toHaveLength(1);
  expect(
    await db.run(sql`update ledger_accounts set balance = 0 where guild_id = ${victim.id}`),
  ).toBe(0);
  await expect(
    db.run(sql`insert into ledger_accounts values (${victim.id}, 'wallet', 1, 1)`),
  ).rejects.toThrow('row-level security');
});

test('the tenant role with no guild set sees nothing', async () => {
  await busyGuild();
  const results = world.sql(
    `do $$ begin set local role galvan_tenant; raise 'sees %', (select count(*) from guilds); end $$`,
  );
  await expect(results).rejects.toThrow('sees 0');
});

test('a setting that one process changes applies at once in another', async () => {
  const guild = await world.guild();
  const other = await GalvanProcess.live(world.discord, world.database, { GALVAN_ROLES: 'api' });
  await world.chat([guild.alice, 1]);
  await other.api.of(guild).ok('PATCH', 'settings/voltage', { message_voltage: 1 });
  await expect
    .poll(async () => (await guild.api.get('voltage/how')).body.message_voltage, { timeout: 5000 })
    .toBe(1);
});

async function bootWith(metadata) {
  class Extra {}
  FeatureModule(
    defineFeature({ id: 'extra', title: 'Extra', description: '-', tier: 'none' }),
    metadata,
  )(Extra);
  const broken = new World({ modules: [Extra] });
  onTestFinished(() => broken.close());
  await broken.open();
}

test('the app refuses to boot on a route that declares no access', async () => {
  @Controller()
  class Forgetful {
    @Get('open-door')
    open() {
      return 'everything';
    }
  }
  await expect(bootWith({ controllers: [Forgetful] })).rejects.toThrow(
    'Forgetful.open declares no access',
  );
});

test('the app refuses to boot on a duplicate command', async () => {
  @Injectable()
  class Echo {
    @Command(defineCommand({ name: 'ping', description: 'Again', access: 'member' }))
    ping() {
      return { content: 'again' };
    }
  }
  await expect(bootWith({ providers: [Echo] })).rejects.toThrow(
    'The command "ping" is declared twice',
  );
});
