import { ChannelType } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import {
  CatalogService,
  DAY,
  HOUR,
  MINUTE,
  RetentionService,
  ScopesService,
} from '../../src/platform/index.js';
import { pagesToRead } from '../../src/platform/retention.service.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const sweep = () => world.get(RetentionService).prune(world.get(ScopesService).system());
const rowsIn = (table, guild) =>
  world.sql(`select * from ${table} where guild_id = $1`, [guild.id]);
const nameOf = async ({ id }) =>
  (await world.sql('select name from channels where id = $1', [id]))[0].name;

async function passDays(days) {
  await world.pass(days * DAY);
  await sweep();
}

test('every table in the database states its retention, and every rule runs', async () => {
  const stated = world
    .get(CatalogService)
    .tables.filter(({ retention }) => retention.length > 0 && retention.every(Boolean))
    .map(({ table }) => table);
  const tables = await world.sql(`
    select tablename from pg_tables where schemaname = 'public' and tablename !~ 'migrations'`);
  expect(tables.map(({ tablename }) => tablename).sort()).toEqual(stated.sort());

  // An empty table has no pages to read, so its rule is only tried if it claims an index.
  const rules = world.get(CatalogService).tables.flatMap(({ retention }) => retention);
  const scanned = rules.filter((rule) => 'keepMs' in rule && !rule.foundBy);
  for (const rule of scanned) Object.assign(rule, { foundBy: 'index' });
  await sweep();
  for (const rule of scanned) Object.assign(rule, { foundBy: undefined });
  expect(world.takeErrors()).toEqual([]);
});

test("a deleted post's title goes within the hour, also when its whole forum is deleted", async () => {
  const guild = await world.guild();
  const [help, old] = ['help', 'old'].map((name) =>
    guild.addChannel(name, { type: ChannelType.GuildForum }),
  );
  const post = (title, parent) =>
    guild.addChannel(title, { type: ChannelType.PublicThread, parent });
  const posts = [post('Deleted', help), post('In the old forum', old), post('Still here', help)];
  await world.settle();
  guild.deleteChannel(posts[0]);
  guild.deleteChannel(old);
  await world.settle();
  await world.pass(HOUR);
  expect(await Promise.all([...posts, old].map(nameOf))).toEqual(['', '', 'Still here', 'old']);
  await passDays(31);
  expect([await nameOf(old), await nameOf(help)]).toEqual(['', 'help']);
});

test('a deleted thread keeps its title while a setting names it', async () => {
  const guild = await world.guild();
  const parent = guild.addChannel('news');
  const thread = guild.addChannel('Notices', { type: ChannelType.PublicThread, parent });
  await world.settle();
  await guild.api.ok('PATCH', 'settings/reactions', { channel_ids: [thread.id] });
  guild.deleteChannel(thread);
  await world.settle();
  await passDays(40);
  expect(await nameOf(thread)).toBe('Notices');
  await guild.api.ok('PATCH', 'settings/reactions', { channel_ids: [] });
  await sweep();
  expect(await nameOf(thread)).toBe('');
});

test("an archived thread's title goes after 90 days, and comes back when it is reopened", async () => {
  const guild = await world.guild();
  const parent = guild.addChannel('news');
  const threads = ['Old', 'In a setting', 'Reopened', 'Open'].map((title) =>
    guild.addChannel(title, { type: ChannelType.PublicThread, parent }),
  );
  const [old, inSetting, reopened] = threads;
  const listed = async () =>
    (await guild.api.ok('GET', 'channels?limit=100')).data
      .filter(({ parent_id }) => parent_id === parent.id)
      .map(({ name }) => name);
  await world.settle();
  await guild.api.ok('PATCH', 'settings/reactions', { channel_ids: [inSetting.id] });
  for (const thread of [old, inSetting, reopened]) guild.archive(thread);
  await world.settle();
  await passDays(89);
  expect(await nameOf(old)).toBe('Old');

  guild.archive(old, { locked: true });
  guild.unarchive(reopened);
  await world.settle();
  await passDays(2);
  expect(await Promise.all(threads.map(nameOf))).toEqual(['', 'In a setting', 'Reopened', 'Open']);
  expect(await listed()).toEqual(['In a setting', 'Reopened', 'Open']);

  guild.unarchive(old);
  await world.settle();
  await sweep();
  expect(await listed()).toContain('Old');
});

test('a reaction is forgotten only when repeating it earns nothing', async () => {
  const guild = await world.guild();
  const { alice, bob } = guild;
  const message = bob.says('hello');
  alice.reacts(message);
  await world.settle();
  await passDays(89);
  expect(await rowsIn('voltage_reactions', guild)).toHaveLength(1);
  await passDays(12);
  expect(await rowsIn('voltage_reactions', guild)).toEqual([]);

  alice.reacts(message, '🎉');
  await world.pass(MINUTE);
  expect(await world.voltage(alice)).toBe(0);
  alice.reacts(bob.says('again'));
  await world.settle();
  expect(await world.voltage(alice)).toBe(2);
});

test("a departed member's names go after 90 days, and come back with them", async () => {
  const guild = await world.guild();
  const { alice, bob } = guild;
  const nameIn = async ({ id }) => (await guild.api.ok('GET', `members/${id}`)).username;
  const names = [await nameIn(alice), await nameIn(bob)];
  alice.leaves();
  await world.settle();
  await passDays(89);
  expect(await nameIn(alice)).toBe(names[0]);
  await passDays(2);
  expect([await nameIn(alice), await nameIn(bob)]).toEqual(['former_member', names[1]]);
  guild.addMember(alice.user);
  await world.settle();
  expect(await nameIn(alice)).toBe(names[0]);
});

test('scores stay for two years, and a rule that fails stops no other', async () => {
  const guild = await world.guild();
  await world.chat([guild.alice, 1]);
  await guild.api.ok('POST', 'rewards/distributions', {});
  await guild.api.ok(
    'POST',
    'imports?kind=xp&dry_run=true',
    Buffer.from(`user_id,xp\n${guild.bob.id},5\n`),
  );
  await passDays(730);
  expect(await rowsIn('voltage_scores', guild)).toHaveLength(1);
  expect(await rowsIn('imports', guild)).toEqual([]);

  await world.sql('alter table events rename column created_at to made_at');
  await world.sql(`update voltage_cycles set ends_at = ends_at - interval '2 days'
    where closed_at is not null`);
  await sweep();
  await world.sql('alter table events rename column made_at to created_at');
  expect(JSON.stringify(world.takeErrors())).toContain('pruning events');
  expect(await rowsIn('voltage_scores', guild)).toEqual([]);
  expect(await rowsIn('voltage_winners', guild)).toHaveLength(1);
  expect((await guild.api.ok('GET', 'ledger/verification')).balanced).toBe(true);
});

test.each([1, 20_000, 20_001, 5_000_003])('a day of sweeps reads all of %i pages', (pages) => {
  const ranges = Array.from({ length: 24 }, (_, hour) => pagesToRead(pages, 1000 + hour)).flat();
  const sizes = new Map(ranges.map(([start, end]) => [start, end - start]));
  expect([...sizes.values()].reduce((sum, size) => sum + size)).toBe(pages);
  expect(Math.max(...sizes.values())).toBeLessThanOrEqual(500);
});
