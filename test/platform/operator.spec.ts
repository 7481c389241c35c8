import { expect, test } from 'vitest';
import { MessengerService } from '../../src/platform/index.js';
import { GalvanProcess } from '../harness/process.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ shards: 2 });

test('the operator sees each shard with its servers, and finds a server by name or id', async () => {
  const first = await world.guild([], { name: 'Chess 100%', shard: 1 });
  const second = await world.guild([], { name: 'Books', shard: 1 });
  second.removesBot();
  await world.settle();

  expect((await world.api.ok('GET', '/v1/shards')).data).toMatchObject([
    { shard_id: 0, holder_id: expect.any(String), guilds: 0 },
    { shard_id: 1, holder_id: expect.any(String), guilds: 1 },
  ]);
  const find = async (query) =>
    (await world.api.ok('GET', `/v1/guilds?query=${encodeURIComponent(query)}`)).data;
  expect(await find('%')).toMatchObject([{ id: first.id, tier: 'enterprise', left_at: null }]);
  expect(await find(second.id)).toMatchObject([{ name: 'Books', left_at: expect.any(String) }]);
});

test('a job that Discord refused is listed, and runs again or is discarded', async () => {
  const guild = await world.guild();
  world.discord.rest.failNext('POST /channels/:channel/messages', 400, 400);
  for (const content of ['one', 'two'])
    await world.get(MessengerService).post(world.ctx(guild), guild.general.id, { content });
  await world.settle();

  const [two, one] = (await world.api.ok('GET', '/v1/failed-jobs')).data;
  expect(one).toMatchObject({ guild_id: guild.id, attempts: 1, error: expect.any(String) });
  expect((await world.api.ok('GET', '/v1/queues')).data).toContainEqual(
    expect.objectContaining({ name: one.queue, failed: 2 }),
  );
  await world.api.ok('POST', `/v1/failed-jobs/${one.id}/retry`, {});
  await world.api.ok('DELETE', `/v1/failed-jobs/${two.id}`);
  await world.settle();

  expect(guild.botMessagesIn(guild.general).map(({ text }) => text)).toEqual(['one']);
  expect((await world.api.post(`/v1/failed-jobs/${two.id}/retry`, {})).status).toBe(404);
});

test('with a real token there is no playground and no demo login', async () => {
  const { url, api } = await GalvanProcess.live(world.discord, world.database, {
    GALVAN_ROLES: 'api',
  });
  for (const path of ['/playground', '/sandbox/view', '/sandbox/commands'])
    expect([path, (await fetch(url + path)).status]).toEqual([path, 404]);
  expect((await fetch(`${url}/sandbox/actions`, { method: 'POST' })).status).toBe(404);
  expect(await api.ok('GET', '/v1/session')).toMatchObject({
    sandbox: false,
    login_available: false,
  });
});
