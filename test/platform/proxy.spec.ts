import { RateLimitError } from 'discord.js';
import { Routes } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { Config, DiscordRestClient, MessengerService } from '../../src/platform/index.js';
import { peerOf } from '../harness/peer.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';

const SECRET = 'a-proxy-secret-that-only-tests-use';
const POST = 'POST /channels/:channel/messages';
const GET_MEMBER = 'GET /guilds/:guild/members/:user';
const asProxy = { GALVAN_ROLES: 'proxy', GALVAN_PROXY_SECRET: SECRET };
const through = ({ url }) => ({ GALVAN_PROXY_URL: url, GALVAN_PROXY_SECRET: SECRET });

describe('the proxy role', () => {
  const world = useWorld();

  /** A proxy, and a process without a gateway that calls through it. */
  async function proxied() {
    const proxy = await peerOf(world, asProxy);
    const caller = await peerOf(world, { ...through(proxy), GALVAN_ROLES: 'api' });
    return { proxy, rest: caller.get(DiscordRestClient) };
  }

  test('needs its secret, on both sides', async () => {
    for (const env of [{ GALVAN_ROLES: 'proxy' }, { GALVAN_PROXY_URL: world.url }])
      expect(() => new Config(env, {})).toThrow(/^GALVAN_PROXY_SECRET must be set/);

    const proxy = await peerOf(world, asProxy);
    const status = async ({ url }, headers) =>
      (await fetch(`${url}/api/v10/gateway/bot`, { headers })).status;
    expect(await status(proxy, {})).toBe(401);
    expect(await status(proxy, { authorization: `Bot ${SECRET}` })).toBe(200);
    expect(await status(world, { authorization: `Bot ${SECRET}` })).toBe(404);
    const wrong = { ...through(proxy), GALVAN_ROLES: 'api', GALVAN_PROXY_SECRET: 'x'.repeat(32) };
    await expect(peerOf(world, wrong)).rejects.toThrow('GALVAN_PROXY_SECRET was refused');
  });

  test('keeps two processes within one limit, and tells of a long wait', async () => {
    const guild = await world.guild();
    const { proxy, rest } = await proxied();
    const other = (await peerOf(world, { ...through(proxy), GALVAN_ROLES: 'api' })).get(
      DiscordRestClient,
    );
    const { limiter } = world.discord.rest;
    const post = (from, channel = guild.general) =>
      from.post(Routes.channelMessages(channel.id), {
        body: { content: 'hi', allowed_mentions: { parse: [] } },
      });

    // A first call teaches the proxy which bucket a route has.
    await post(rest, guild.addChannel('first'));
    limiter.allowances.set(POST, { limit: 3, windowMs: 300 });
    await Promise.all([rest, other].flatMap((from) => [1, 2, 3, 4, 5].map(() => post(from))));
    limiter.allowances.delete(POST);
    expect(guild.botMessagesIn(guild.general)).toHaveLength(10);

    await rest.get(Routes.guildMembers(guild.id));
    const list = 'GET /guilds/:guild/members';
    limiter.allowances.set(list, { limit: 1, windowMs: 60_000 });
    const fresh = world.discord.addGuild('Other', { withBot: false });
    const ask = (from) => from.get(Routes.guildMembers(fresh.id)).catch((error) => error);
    await ask(rest);
    const refused = await ask(other);
    limiter.allowances.delete(list);
    expect(limiter.refusals).toBe(0);
    expect(refused).toBeInstanceOf(RateLimitError);
    expect(refused.retryAfter).toBeGreaterThan(5000);
  });

  test('passes on unknown routes, queries, files, reasons and refusals', async () => {
    const guild = await world.guild();
    const role = guild.addRole('Winner');
    const { rest } = await proxied();
    const discord = world.discord.rest;
    discord.on('GET /guilds/:guild/bans', ({ query }) => [query.get('limit')]);

    const query = new URLSearchParams({ limit: '7' });
    expect(await rest.get(Routes.guildBans(guild.id), { query })).toEqual(['7']);

    const file = { name: 'bytes.bin', data: Buffer.from([0, 255, 128, 10]) };
    await rest.post(Routes.channelMessages(guild.general.id), {
      body: {
        content: 'é',
        allowed_mentions: { parse: [] },
        attachments: [{ id: '0', filename: file.name }],
      },
      files: [file],
    });
    expect(discord.callsTo(POST).at(-1)).toMatchObject({ body: { content: 'é' }, files: [file] });

    await rest.put(Routes.guildMemberRole(guild.id, guild.bob.id, role.id), { reason: '100% é' });
    expect(discord.calls.findLast(({ route }) => route.startsWith('PUT')).reason).toBe('100% é');

    await expect(rest.get(Routes.guildMember(guild.id, guild.id))).rejects.toMatchObject({
      status: 404,
      code: 10_007,
    });
    discord.failNext(GET_MEMBER, 500, 500, 500, 500);
    await expect(rest.get(Routes.guildMember(guild.id, guild.bob.id))).rejects.toMatchObject({
      status: 500,
    });
  });

  test('answers a repeated read itself, until a write changes it', async () => {
    const guild = await world.guild();
    const role = guild.addRole('Winner');
    await world.settle();
    const { rest } = await proxied();
    const path = Routes.guildMember(guild.id, guild.alice.id);
    const reads = () => world.discord.rest.calls.filter((call) => call.path === path).length;

    expect(await rest.get(path)).toEqual(await rest.get(path));
    expect(reads()).toBe(1);
    await rest.get(path, { headers: { 'cache-control': 'no-cache' } });
    expect(reads()).toBe(2);
    // This world's gateway knows of no proxy, so only the write can have told it.
    await rest.put(Routes.guildMemberRole(guild.id, guild.alice.id, role.id));
    expect((await rest.get(path)).roles).toEqual([role.id]);
  });

  test("follows another process's gateway events, and loses no message while it is away", async () => {
    const { proxy, rest } = await proxied();
    await world.restart(through(proxy));
    const guild = await world.guild();
    const member = () => rest.get(Routes.guildMember(guild.id, guild.alice.id));
    const name = async () => (await rest.get(Routes.guild(guild.id))).name;
    await Promise.all([member(), name()]);
    guild.alice.isRenamed('Al');
    await until('the new nickname', async () => (await member()).nick === 'Al', 10_000);
    guild.edit({ name: 'Renamed' });
    await until('the new name', async () => (await name()) === 'Renamed', 10_000);

    await proxy.stop();
    await world.get(MessengerService).post(world.ctx(guild), guild.general.id, { content: 'Held' });
    await world.settle();
    expect(guild.botMessagesIn(guild.general)).toEqual([]);
    expect((await guild.alice.runs('/help')).text).toBeTruthy();

    const before = guild.botMessagesIn(guild.general).length;
    await proxy.start({ ...asProxy, PORT: new URL(proxy.url).port });
    await world.pass(60_000);
    expect(guild.botMessagesIn(guild.general).slice(before)).toMatchObject([{ text: 'Held' }]);
    await world.restart();
  });
});
