import { EntityManager, MikroORM } from '@mikro-orm/core';
import { ModulesContainer } from '@nestjs/core';
import { expect, test } from 'vitest';
import { inTransaction, ScopesService } from '../../src/platform/index.js';
import { ModuleSettings } from '../../src/platform/settings/settings.entities.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const row = (guild, module, overrides = {}) => ({
  guildId: guild.id,
  module,
  overrides,
  updatedAt: world.clock.now(),
});
const MINE = { module: { $like: 'trial%' } };
const stored = (guild) =>
  world.sql(
    `select module, overrides from module_settings
    where guild_id = $1 and module like 'trial%' order by module`,
    [guild.id],
  );

/** Makes every write that is offered. */
async function write({ em }, guild) {
  await em.insert(ModuleSettings, row(guild, 'trial-a'));
  await em.insertMany(ModuleSettings, [row(guild, 'trial-b'), row(guild, 'trial-c')]);
  await em.upsert(ModuleSettings, row(guild, 'trial-a', { n: 1 }));
  await em.nativeUpdate(ModuleSettings, { module: 'trial-b' }, { overrides: { n: 2 } });
  await em.nativeDelete(ModuleSettings, { module: 'trial-c' });
}

const WRITTEN = [
  { module: 'trial-a', overrides: { n: 1 } },
  { module: 'trial-b', overrides: { n: 2 } },
];

test('a context offers nothing that would wait for a flush, or begin its own transaction', async () => {
  const { em } = world.ctx(await world.guild()).db;

  for (const name of ['flush', 'persist', 'create', 'remove', 'transactional', 'begin', 'fork'])
    expect(em).not.toHaveProperty(name);
});

test('outside a transaction, each write is stored at once', async () => {
  const guild = await world.guild();

  await write(world.ctx(guild).db, guild);

  expect(await stored(guild)).toEqual(WRITTEN);
});

test('inside a transaction, the writes are stored together or not at all', async () => {
  const guild = await world.guild();

  const failing = inTransaction(world.ctx(guild), async ({ db }) => {
    await write(db, guild);
    expect(await db.em.count(ModuleSettings, MINE)).toBe(2);
    throw new Error('Changed my mind.');
  });
  await expect(failing).rejects.toThrow('Changed my mind.');
  expect(await stored(guild)).toEqual([]);

  await inTransaction(world.ctx(guild), ({ db }) => write(db, guild));
  expect(await stored(guild)).toEqual(WRITTEN);
});

test.each([
  ['outside', (ctx, work) => work(ctx)],
  ['inside', inTransaction],
])("%s a transaction, another guild's rows can be neither read nor written", async (_, run) => {
  const [guild, other] = [await world.guild(), await world.guild()];
  await write(world.ctx(other).db, other);
  const attempt = (work) => run(world.ctx(guild), ({ db }) => work(db.em));

  await attempt(async (em) => {
    expect(await em.find(ModuleSettings, MINE)).toEqual([]);
    expect(await em.findAll(ModuleSettings, { where: MINE })).toEqual([]);
    expect(await em.findAndCount(ModuleSettings, MINE)).toEqual([[], 0]);
    expect(await em.findOne(ModuleSettings, MINE)).toBeNull();
    await expect(em.findOneOrFail(ModuleSettings, MINE)).rejects.toThrow('not found');
    expect(await em.nativeUpdate(ModuleSettings, MINE, { overrides: {} })).toBe(0);
    expect(await em.nativeDelete(ModuleSettings, MINE)).toBe(0);
  });
  for (const method of ['insert', 'upsert']) {
    const foreign = attempt((em) => em[method](ModuleSettings, row(other, 'trial-z')));
    await expect(foreign).rejects.toThrow('row-level security');
  }
  expect(await stored(other)).toEqual(WRITTEN);
});

test('only ScopesService is given the ORM, which no guild binds', () => {
  const isOrm = (type) =>
    [MikroORM, EntityManager].some((base) => type === base || type?.prototype instanceof base);

  const takers = [...world.get(ModulesContainer).values()]
    .flatMap((module) => [...module.providers.values(), ...module.controllers.values()])
    .map(({ metatype }) => metatype)
    .filter((type) => type && Reflect.getMetadata('design:paramtypes', type)?.some(isOrm));

  expect(takers).toEqual([ScopesService]);
});
