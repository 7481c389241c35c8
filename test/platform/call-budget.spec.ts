import { Routes } from 'discord-api-types/v10';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BREAKERS } from '../../src/platform/discord/budget/breakers.service.js';
import {
  DiscordRestClient,
  HOUR,
  isOutage,
  MessengerService,
  MINUTE,
  ScopesService,
  SECOND,
} from '../../src/platform/index.js';
import { watchCalls } from '../harness/calls.js';
import { times } from '../harness/economy.js';
import { peerOf } from '../harness/peer.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';

const POST = 'POST /channels/:channel/messages';
const GET_MEMBER = 'GET /guilds/:guild/members/:user';

const post = (world, guild, content, options = {}) =>
  world.get(MessengerService).post(world.ctx(guild), guild.general.id, { content }, options);
const texts = (guild) => guild.botMessagesIn(guild.general).map(({ text }) => text);
const metrics = async (world) => String((await world.api.get('/metrics')).body);

/** Asks Discord about the owner, and tells whether Galvan let the call go. */
function ask(process, guild, caller = {}) {
  const route = Routes.guildMember(guild.id, guild.owner.id);
  return process
    .get(DiscordRestClient)
    .get(route, {}, { guildId: guild.id, ...caller })
    .then(
      () => 'answered',
      (error) => (error.name.includes('paused') ? 'held' : error.status),
    );
}

describe('the calls a second', () => {
  const env = { DISCORD_RATE_LIMIT: '20' };
  // Room for calls that a busy machine bunches up, but not for two processes that each count alone.
  const world = useWorld({ globalLimit: 34, env });

  test("two processes without a proxy stay within one limit, and a person's call goes first", async () => {
    const guilds = await Promise.all(times(4, () => world.guild([])));
    const other = await peerOf(world, { ...env, GALVAN_ROLES: 'api' });
    const calls = watchCalls(world);
    const [waiting, ...busy] = guilds;

    const backlog = [world, other].flatMap((process) =>
      times(30, (index) => ask(process, busy[index % 3], { urgency: 'cosmetic_messages' })),
    );
    await until('the budget to be tight', () => calls.length >= 20);
    const before = calls.length;
    await ask(other, waiting);
    await Promise.all(backlog);

    expect(calls.filter(({ status }) => status !== 200)).toEqual([]);
    expect(calls.findIndex(({ guildId }) => guildId === waiting.id) - before).toBeLessThan(20);
  });

  test('with more servers than workers, each has its turn before any has a third', async () => {
    const guilds = await Promise.all(times(36, () => world.guild([])));
    const calls = watchCalls(world);
    await world
      .get(ScopesService)
      .system()
      .db.transaction(async (db) => {
        for (const guild of [...guilds, ...guilds, ...guilds])
          await world
            .get(MessengerService)
            .post({ ...world.ctx(guild), db }, guild.general.id, { content: 'News' });
      });
    await world.settle();
    expect(new Set(calls.slice(0, 50).map(({ guildId }) => guildId)).size).toBe(36);
  });

  test('a server with forty channels to write in does not keep another waiting', async () => {
    const [busy, quiet] = [await world.guild([]), await world.guild([])];
    const channels = times(40, (index) => busy.addChannel(`room-${index}`));
    await world.settle();
    const calls = watchCalls(world);
    const messenger = world.get(MessengerService);
    await world.ctx(busy).db.transaction(async (db) => {
      for (const { id } of channels)
        await messenger.post({ ...world.ctx(busy), db }, id, { content: 'News' });
    });
    await post(world, quiet, 'Winners');
    await world.settle();

    expect(calls).toHaveLength(41);
    expect(calls.findIndex(({ guildId }) => guildId === quiet.id)).toBeLessThan(15);
  });
});

describe('refusals that count towards a block', () => {
  const world = useWorld({ env: { DISCORD_RATE_LIMIT: '500' }, globalLimit: 500 });

  async function refuse(count, guild, ...processes) {
    world.discord.rest.failNext(GET_MEMBER, ...times(count, () => 403));
    for (let made = 0; made < count; made += 1)
      await ask(processes[made % processes.length], guild);
  }

  test("one server's refusals, counted over two processes, stop its calls and nobody else's", async () => {
    const [broken, sound] = [await world.guild([]), await world.guild([])];
    const other = await peerOf(world, { GALVAN_ROLES: 'api' });
    const isHeld = (caller) => async () => (await ask(other, broken, caller)) === 'held';

    await refuse(BREAKERS.guild.background, broken, world, other);
    await until('the first breaker', isHeld({ urgency: 'timely_roles' }));
    expect(await ask(other, broken)).toBe('answered');

    await refuse(BREAKERS.guild.all - BREAKERS.guild.background, broken, world);
    await until('the second breaker', isHeld({}));
    await Promise.all([post(world, broken, 'Later'), post(world, sound, 'Now')]);
    await world.settle();
    expect([texts(broken), texts(sound)]).toEqual([[], ['Now']]);

    await world.pass(12 * MINUTE);
    expect(texts(broken)).toEqual(['Later']);
  });

  test("members who refuse direct messages stop only their server's direct messages", async () => {
    const guild = await world.guild([]);
    const direct = { isOptional: true };
    world.discord.rest.failNext(GET_MEMBER, ...times(BREAKERS.guild.background, () => 403));
    await until('the breaker', async () => (await ask(world, guild, direct)) === 'held');
    expect(await ask(world, guild, { urgency: 'timely_messages' })).toBe('answered');
  });

  test("many servers' refusals stop all background work, long before Discord would", async () => {
    const guild = await world.guild([]);
    await world.sql(
      `insert into discord_invalid_requests (minute, caller, count)
      select $1, caller::text, 10 from generate_series(1, $2) as caller`,
      [world.clock.now(), BREAKERS.everyone.background / 10],
    );
    await refuse(1, guild, world);
    await until('the breaker', () => world.get(DiscordRestClient).backgroundPauseMs > 0);

    await post(world, guild, 'Timely');
    await post(world, guild, 'Awaited', { isAwaited: true });
    await world.settle();
    expect(texts(guild)).toEqual(['Awaited']);
    expect(await metrics(world)).toContain('galvan_discord_pauses_total{cause="everyone"} 1');
    await world.pass(12 * MINUTE);
    expect(texts(guild)).toEqual(['Awaited', 'Timely']);
  });
});

describe("Discord's bad days", () => {
  const world = useWorld();

  test('a block of an hour costs one request in all processes, is logged, and loses nothing', async () => {
    const guilds = [await world.guild([]), await world.guild([]), await world.guild([])];
    const other = await peerOf(world, { GALVAN_ROLES: 'worker' });
    const calls = watchCalls(world);
    world.discord.rest.block(HOUR);
    await post(world, guilds[0], 'Held');
    await until('both to know', () =>
      [world, other].every((process) => process.get(DiscordRestClient).backgroundPauseMs > 0),
    );
    await post(world, guilds[1], 'Held');
    await post(world, guilds[2], 'Held', { isAwaited: true });
    await world.pass(30 * MINUTE);

    expect(calls).toHaveLength(1);
    expect([...world.logs, ...other.logs].map(({ msg }) => msg).join()).toContain(
      'Discord has blocked this address',
    );
    expect(await metrics(world)).toMatch(/galvan_discord_paused_seconds 1\d{3}/);
    expect(await world.sql('select name from discord_call_holds')).toEqual([{ name: 'block' }]);

    await world.pass(31 * MINUTE);
    await until('the messages', () => guilds.every((guild) => texts(guild).length > 0));
    expect(guilds.map(texts)).toEqual([['Held'], ['Held'], ['Held']]);
  });

  test('a block that names no wait is tried ever more rarely', async () => {
    const guild = await world.guild([]);
    const calls = watchCalls(world);
    world.discord.rest.block(5 * MINUTE, { namesWait: false });
    await post(world, guild, 'Held');
    for (let step = 0; step < 28; step += 1) await world.pass(10 * SECOND);
    expect(calls.length).toBeLessThanOrEqual(10);

    await world.pass(10 * MINUTE);
    expect(texts(guild)).toEqual(['Held']);
  });

  test("a member's command finds that a block has ended early, and everything goes on", async () => {
    const guild = await world.guild();
    world.discord.rest.block(HOUR);
    await post(world, guild, 'Held');
    await world.settle();
    world.discord.rest.block(0);
    await guild.alice.runs('/ping');
    await world.settle();
    expect(texts(guild)).toContain('Held');
  });

  test("a long wait on one channel's name pauses nothing else", async () => {
    const guild = await world.guild([]);
    const rest = world.get(DiscordRestClient);
    const rename = (name) => rest.patch(Routes.channel(guild.general.id), { body: { name } });
    await rename('one');
    await rename('two');
    expect(await rename('three').catch(isOutage)).toBe(true);
    expect(await ask(world, guild, { urgency: 'upkeep' })).toBe('answered');
  });

  test('one 401 ends nothing, and a token that stays refused fails the health check', async () => {
    const guild = await world.guild([]);
    const health = async () => (await world.api.get('/healthz')).status;
    world.discord.rest.failNext(POST, 401);
    await post(world, guild, 'Once');
    await world.pass(5 * SECOND);
    expect([texts(guild), await health()]).toEqual([['Once'], 200]);

    world.discord.rest.failNext(GET_MEMBER, ...times(5, () => 401));
    for (let asked = 0; asked < 5; asked += 1) await ask(world, guild);
    expect([await ask(world, guild), await health()]).toEqual(['held', 503]);
    await world.pass(MINUTE);
    expect([await ask(world, guild), await health()]).toEqual(['answered', 200]);
  });

  test('three hours without a connection fail no job, and pile up no leaderboard edits', async () => {
    const guild = await world.guild();
    const board = guild.addChannel('board');
    await world.configure(guild, 'rewards', { leaderboard_channel_id: board.id });
    const { rest } = world.discord;
    rest.serve = async (request) => void request.socket.resetAndDestroy();
    onTestFinished(() => delete rest.serve);

    await post(world, guild, 'Late');
    for (let step = 0; step < 18; step += 1) {
      guild.alice.says('hello');
      await world.pass(10 * MINUTE);
    }
    const waiting = await world.sql(
      `select state from outbox where guild_id = $1 and queue like '%_messages'`,
      [guild.id],
    );
    expect(waiting.length).toBeLessThanOrEqual(3);

    delete rest.serve;
    await world.pass(11 * MINUTE);
    expect(texts(guild)).toEqual(['Late']);
    expect(guild.botMessagesIn(board)[0].text).toContain('180 ⚡');
  });
});
