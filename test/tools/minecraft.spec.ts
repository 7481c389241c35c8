import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import {
  addressForbidden,
  AddressGuardService,
  HostResolverService,
  HOUR,
  MINUTE,
  SECOND,
} from '../../src/platform/index.js';
import { MinecraftStandIn } from '../../src/sandbox/minecraft/stand-in.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_ALLOW_PRIVATE_URLS: 'true' } });

let server, guild, channel;

function useFakeNames() {
  const record = { name: 'node.example', port: server.port, priority: 0, weight: 0 };
  Object.assign(world.get(HostResolverService), {
    resolve: async (name) => (name === 'node.example' ? ['127.0.0.1'] : []),
    services: async (name) => (name === '_minecraft._tcp.play.example' ? [record] : []),
  });
}

beforeEach(async () => {
  server = new MinecraftStandIn();
  await server.listen();
  useFakeNames();
  guild = await world.guild();
  channel = guild.addChannel('status');
  await set({ host: 'Play.Example' });
});
afterEach(async () => {
  await set({ enabled: false });
  await server.close();
});

const set = (settings) => world.configure(guild, 'minecraft', settings);
const bulletins = (where = channel) => guild.botMessagesIn(where);
const listed = async (path) => (await guild.api.ok('GET', path)).data;
const changes = async () =>
  (
    await world.sql(
      "select data from events where guild_id = $1 and type = 'minecraft.status_changed' order by id",
      [guild.id],
    )
  ).map(({ data }) => data.online);

test('the server is found by its SRV record, and one ping serves a burst of questions', async () => {
  const { text } = await guild.alice.runs('/minecraft status');
  for (const part of ['Online', 'Arcade Survival world', '3 of 40', '.21.4', '3. jade\\_koi'])
    expect(text).toContain(part);
  expect(text).not.toContain('sample');
  expect(await guild.api.ok('GET', 'minecraft/status')).toMatchObject({
    online: true,
    player_count: 3,
    is_sample: false,
  });
  expect(server.handshakes).toMatchObject([{ host: 'play.example', port: server.port }]);
});

test('the player list says when it is a sample, hidden or empty', async () => {
  async function players(change) {
    Object.assign(server, change);
    world.clock.advance(5 * SECOND);
    return (await guild.alice.runs('/minecraft onlineplayers')).text;
  }
  const crowd = Array.from({ length: 30 }, (_, index) => `miner${index}`);
  expect(await players({ players: crowd })).toContain(
    'Only a sample: the server names 12 of its 30',
  );
  expect(await players({ players: [] })).toContain('Nobody is online');
  expect(await players({ overrides: { players: { online: 4, max: 9 } } })).toContain(
    'does not name them',
  );
  expect(await players({ overrides: { players: undefined } })).toContain('does not say who');
});

test('a server that is down, unknown or not set says so', async () => {
  const status = async () => (await guild.alice.runs('/minecraft status')).text;
  server.misbehave = (socket) => socket.resetAndDestroy();
  expect(await status()).toMatch(/takes no connections[^]*Offline/);
  await set({ host: 'gone.example' });
  expect(await status()).toContain('gone.example does not resolve');
  await set({ host: '' });
  expect(await status()).toContain("An admin sets the server's address");
  expect((await guild.api.post('minecraft/bulletin/refreshes')).body.code).toBe(
    'minecraft_bulletin_off',
  );
});

test.each([
  [{ host: 'play.example:25565' }, 'without a port'],
  [{ host: 'https://play.example' }, 'must be a name'],
  [{ bulletin_interval_seconds: 29 }, 'from 30 to 86400'],
])('%o is refused', async (settings, reason) => {
  expect((await guild.api.patch('settings/minecraft', settings)).body.detail).toContain(reason);
});

test('a private address is refused where the operator has not allowed them', async () => {
  const guard = world.get(AddressGuardService);
  guard.allowsPrivate = false;
  onTestFinished(() => (guard.allowsPrivate = true));
  expect((await guild.api.patch('settings/minecraft', { host: '127.0.0.1' })).body.code).toBe(
    'address_forbidden',
  );
});

test('a name that the guard refuses becomes a problem until it is mended', async () => {
  const admit = vi
    .spyOn(world.get(AddressGuardService), 'admitHost')
    .mockRejectedValueOnce(addressForbidden('It is private.'));
  onTestFinished(() => admit.mockRestore());
  await set({ bulletin_channel_id: channel.id });
  expect(bulletins()[0].text).toContain('Not checked');
  expect(await listed('problems')).toMatchObject([{ code: 'address_forbidden' }]);
  expect(server.handshakes).toEqual([]);
  await world.pass(30 * SECOND);
  expect(await listed('problems')).toEqual([]);
});

test('the bulletin is edited in place when something changes, and comes back if deleted', async () => {
  await set({ bulletin_channel_id: channel.id, status_embed: { title: 'Our world' } });
  const [message] = bulletins();
  expect(message.text).toMatch(/Our world[^]*3 of 40/);
  await world.pass(30 * SECOND);
  expect([server.handshakes.length, message.edits]).toEqual([2, 0]);

  server.players = ['lilac_bee'];
  await world.pass(30 * SECOND);
  expect(bulletins()).toEqual([message]);
  expect(message.text).toContain('1 of 40');

  guild.deleteMessage(message);
  await world.pass(10 * MINUTE);
  expect(bulletins()).toHaveLength(1);
  expect((await guild.api.ok('GET', 'minecraft/bulletin')).message_id).toBe(bulletins()[0].id);
});

test('a reposted bulletin keeps its interval, and replaces the last one', async () => {
  await set({
    bulletin_channel_id: channel.id,
    bulletin_mode: 'repost',
    bulletin_interval_seconds: 86_400,
  });
  const [first] = bulletins();
  await world.pass(23 * HOUR);
  expect(first.isDeleted).toBe(false);
  await world.pass(HOUR);
  const [second] = bulletins();
  expect([first.isDeleted, bulletins().length]).toEqual([true, 1]);

  await guild.api.ok('POST', 'minecraft/bulletin/refreshes', {});
  await world.settle();
  expect([second.isDeleted, bulletins().length]).toEqual([true, 1]);
});

test('an outage is told once, and one lost connection is none', async () => {
  await set({ bulletin_channel_id: channel.id });
  server.misbehave = (socket) => {
    server.misbehave = undefined;
    socket.destroy();
  };
  await world.pass(30 * SECOND);
  expect(await changes()).toEqual([]);

  server.misbehave = (socket) => socket.destroy();
  await world.pass(30 * SECOND);
  await world.pass(30 * SECOND);
  expect(bulletins()[0].text).toContain('Offline');
  expect(await changes()).toEqual([false]);
  server.misbehave = undefined;
  await world.pass(30 * SECOND);
  expect(await changes()).toEqual([false, true]);
});

test('the bulletin follows its channel, outlives a lost one, and stops when switched off', async () => {
  await set({ bulletin_channel_id: guild.general.id });
  await set({ bulletin_channel_id: channel.id });
  expect([bulletins(guild.general).length, bulletins().length]).toEqual([0, 1]);

  guild.deleteChannel(channel);
  await world.pass(10 * MINUTE);
  expect(await listed('problems')).toMatchObject([{ code: 'channel_missing' }]);
  await set({ bulletin_channel_id: guild.general.id });
  expect(bulletins(guild.general)).toHaveLength(1);

  await set({ enabled: false });
  const pings = server.handshakes.length;
  await world.pass(HOUR);
  expect([bulletins(guild.general).length, server.handshakes.length]).toEqual([0, pings]);
});

test('a bulletin rests while the tier has lapsed, and goes on when it is back', async () => {
  await set({ bulletin_channel_id: channel.id, bulletin_interval_seconds: 3600 });
  await world.restart({ GALVAN_DEFAULT_TIER: 'starter' });
  useFakeNames();
  await world.pass(HOUR);
  expect([server.handshakes.length, bulletins().length]).toEqual([1, 1]);

  await world.restart();
  useFakeNames();
  await world.pass(10 * MINUTE);
  expect(server.handshakes).toHaveLength(2);
});
