import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { HOUR, MINUTE } from '../../platform/index.js';
import { MovableClock } from '../movable-clock.js';
import { guildCreatePayload } from './payloads.js';
import { DiscordSimulator } from './simulator.js';

let discord, guild, alice, dispatch;

beforeEach(async () => {
  discord = await DiscordSimulator.start({ clock: new MovableClock() });
  guild = discord.addGuild('Test').setUpWell();
  alice = guild.addMember('alice');
  dispatch = vi.spyOn(discord.gateway, 'dispatch');
});
afterEach(async () => {
  await discord.stop();
  expect(discord.violations).toEqual([]);
});

async function call(method, path, body, token = discord.token) {
  const response = await fetch(`${discord.apiUrl}/v10${path}`, {
    method,
    headers: { authorization: `Bot ${token}`, 'user-agent': 'DiscordBot (test, 1)' },
    body: body instanceof FormData ? body : JSON.stringify(body),
  });
  const { status, headers } = response;
  return { status, headers, ...(status !== 204 && (await response.json())) };
}

/** Discord's error code, or `ok`. */
async function outcome(...request) {
  const { status, code } = await call(...request);
  return status < 300 ? 'ok' : code;
}

const messages = ({ id }) => `/channels/${id}/messages`;
const post = (channel, body = { content: 'hi' }) => outcome('POST', messages(channel), body);
const roleOf = (person, role) => `/guilds/${person.guild.id}/members/${person.id}/roles/${role.id}`;
const create = (body) => outcome('POST', `/guilds/${guild.id}/channels`, { name: 'new', ...body });
const grant = (bits) =>
  guild.editRole(guild.botRole, { permissions: guild.botRole.permissions | bits });
const heard = (type) => dispatch.mock.calls.filter(([one]) => one === type).map(([, data]) => data);
const addThread = (type = ChannelType.PublicThread) =>
  guild.addChannel('thread', { type, parent: guild.general });

function withFile(body, bytes = 1) {
  const form = new FormData();
  form.set('payload_json', JSON.stringify(body));
  form.set('files[0]', new Blob([Buffer.alloc(bytes)]), 'card.png');
  return form;
}

function command(channel) {
  discord.commands = [{ id: '1', type: 1, name: 'ping', description: 'Ping', options: [] }];
  const shown = alice.runs('/ping', {}, channel);
  const { exchange, payload } = alice.lastInteraction;
  const answer = (body) =>
    outcome('POST', `/interactions/${exchange.id}/${exchange.token}/callback`, body);
  return { shown, payload, answer };
}

test("an invited bot's role is below every other, until the server is set up well", async () => {
  const fresh = discord.addGuild('Fresh');
  const path = roleOf(fresh.addMember('bob'), fresh.addRole('Gold'));
  expect(await outcome('PUT', path)).toBe(50013);
  fresh.setUpWell();
  expect(await outcome('PUT', path)).toBe('ok');
});

describe('invalid requests and limits', () => {
  const ask = (token) => call('GET', '/users/@me', undefined, token);

  test("401, 403 and 429 count for ten minutes, but not a 404 or a shared limit's 429", async () => {
    const { rest, clock } = discord;
    await ask('wrong');
    await post(guild.general, { content: 'hi', tts: true });
    await post({ id: '1' });
    clock.advance(6 * MINUTE);
    rest.failNext('GET /users/@me', 429);
    rest.limiter.allowances.set('GET /users/@me', { limit: 0, windowMs: 1000 });
    await Promise.all([ask(), ask()]);
    clock.advance(5 * MINUTE);
    const { count, peak, byCode, byRoute } = rest.invalid;
    expect([count, peak, byRoute.get('GET /users/@me')]).toEqual([1, 3, 2]);
    expect(Object.fromEntries(byCode)).toEqual({ 401: 1, 429: 1, 50013: 1 });
  });

  test('too many get the address banned for an hour', async () => {
    discord.rest.invalid.limit = 2;
    await ask('wrong');
    expect((await ask()).id).toBe(discord.bot.id);
    await ask('wrong');
    discord.clock.advance(HOUR - MINUTE);
    const { status, headers } = await ask();
    expect([status, headers.get('x-ratelimit-scope')]).toEqual([429, null]);
    expect(Number(headers.get('retry-after'))).toBeLessThanOrEqual(60);
    expect(Number(headers.get('retry-after'))).toBeGreaterThan(0);
    discord.clock.advance(MINUTE);
    expect((await ask()).status).toBe(200);
  });

  test('a block may name no wait', async () => {
    discord.rest.block(MINUTE, { namesWait: false });
    const { status, headers } = await ask();
    expect([status, headers.get('retry-after')]).toEqual([429, null]);
  });

  test('a channel takes five messages at once, and giving and taking roles share ten', async () => {
    const path = roleOf(alice, guild.addRole('Gold'));
    const refusedOf = async (count, request) =>
      (await Promise.all(Array.from({ length: count }, (_, at) => request(at)))).filter(
        ({ status }) => status === 429,
      ).length;
    const send = () => call('POST', messages(guild.general), { content: 'hi' });
    expect(await refusedOf(6, send)).toBe(1);
    expect(await post(guild.addChannel('other'))).toBe('ok');
    expect(await refusedOf(12, (at) => call(at % 2 ? 'PUT' : 'DELETE', path))).toBe(2);
    discord.rest.limiter.routeLimits = 'generous';
    expect(await refusedOf(6, send)).toBe(0);
  });

  test('the global limit and the latency are options', async () => {
    await discord.stop();
    discord = await DiscordSimulator.start({ globalLimit: 0, latencyMs: 100 });
    const startedAt = performance.now();
    expect(await ask()).toMatchObject({ status: 429, global: true });
    expect(performance.now() - startedAt).toBeGreaterThan(95);
  });

  test('an observer hears of each request, with its server', async () => {
    const seen = [];
    const stop = discord.rest.observe((one) => seen.push(one));
    guild.deleteChannel(guild.general);
    await post(guild.general);
    stop();
    await ask();
    expect(seen).toMatchObject([
      { route: 'POST /channels/:channel/messages', status: 404, code: 10003, guildId: guild.id },
    ]);
  });
});

describe('threads', () => {
  const listed = () => guildCreatePayload(guild, guild.bot).threads.length;

  test('an archived thread is not listed and takes no change, until a post brings it back', async () => {
    const thread = addThread();
    const { id } = await call('POST', messages(thread), { content: 'board' });
    const path = `${messages(thread)}/${id}`;
    guild.archive(thread);
    expect([
      listed(),
      await outcome('PATCH', path, { content: 'new' }),
      await outcome('DELETE', path),
      await outcome('PUT', `${path}/reactions/👍/@me`),
      await outcome('PATCH', `/channels/${thread.id}`, { name: 'new' }),
    ]).toEqual([0, 50083, 50083, 50083, 50083]);
    expect([await post(thread), await outcome('PATCH', path, { content: 'new' })]).toEqual([
      'ok',
      'ok',
    ]);
    expect(heard('THREAD_UPDATE').map((one) => one.thread_metadata.archived)).toEqual([
      true,
      false,
    ]);
    expect(listed()).toBe(1);
  });

  test('anyone may unarchive a thread, but a lock is for those who manage threads', async () => {
    const thread = addThread();
    const edit = (body) => outcome('PATCH', `/channels/${thread.id}`, body);
    guild.archive(thread);
    expect([await edit({ archived: false }), await edit({ locked: true })]).toEqual(['ok', 50013]);
    guild.archive(thread, { locked: true });
    expect([await post(thread), await edit({ archived: false })]).toEqual([160005, 160005]);
    expect(() => alice.says('hi', thread)).toThrow('locked');
    grant(Can.ManageThreads);
    expect([await post(thread), thread.isArchived, thread.isLocked]).toEqual(['ok', false, true]);
  });

  test('a private thread is unknown and closed to the bot, until it is added or manages threads', async () => {
    const [joined, other] = [1, 2].map(() => addThread(ChannelType.PrivateThread));
    alice.says('hi', joined);
    expect([dispatch.mock.calls, listed(), await post(joined)]).toEqual([[], 0, 50001]);
    guild.bot.joinsThread(joined);
    expect([heard('THREAD_CREATE').length, await post(joined), await post(other)]).toEqual([
      1,
      'ok',
      50001,
    ]);
    grant(Can.ManageThreads);
    expect(await post(other)).toBe('ok');
  });

  test('a command is answered where the bot cannot see, and says where it was run', async () => {
    guild.overwrite(guild.general, guild.bot, { deny: Can.ViewChannel });
    const { shown, payload, answer } = command(addThread(ChannelType.PrivateThread));
    expect(payload).toMatchObject({
      app_permissions: '0',
      channel: { type: 12, parent_id: guild.general.id, thread_metadata: { archived: false } },
    });
    await answer({ type: 4, data: { content: 'pong' } });
    expect((await shown).text).toBe('pong');
  });
});

describe('channels', () => {
  const addCategory = () => guild.addChannel('Tickets', { type: ChannelType.GuildCategory });

  test.each(['ViewChannel', 'ManageChannels'])(
    'a category takes no channel without %s there',
    async (name) => {
      const category = addCategory();
      guild.overwrite(category, guild.bot, { deny: Can[name] });
      const into = { parent_id: category.id };
      expect([
        await create(into),
        await outcome('PATCH', `/channels/${guild.general.id}`, into),
        await create({}),
      ]).toEqual([50013, 50013, 'ok']);
    },
  );

  test('an overwrite may hold what the bot has in the category, but Manage Roles needs an administrator', async () => {
    const category = addCategory();
    const allowing = (bits) =>
      create({
        parent_id: category.id,
        permission_overwrites: [{ id: alice.id, type: 1, allow: String(bits) }],
      });
    expect([await allowing(Can.Speak), await allowing(Can.ManageRoles)]).toEqual([50013, 50013]);
    guild.overwrite(category, guild.bot, { allow: Can.Speak });
    expect(await allowing(Can.Speak)).toBe('ok');
    grant(Can.Administrator);
    expect(await allowing(Can.ManageRoles)).toBe('ok');
  });

  test('a server in Discovery refuses some names', async () => {
    guild.refusedNames = ['0013', /^rude/];
    expect([await create({ name: 'ticket-0013' }), await create({ name: 'ticket-0014' })]).toEqual([
      50035,
      'ok',
    ]);
    const { errors } = await call('PATCH', `/channels/${guild.general.id}`, { name: 'rude-room' });
    expect([Object.keys(errors), guild.general.name]).toEqual([['name'], 'general']);
  });
});

describe('members', () => {
  test('a pending member is silent until they accept the rules or are given a role', async () => {
    const [bob, carol] = ['bob', 'carol'].map((name) => guild.addMember(name, { pending: true }));
    expect(() => bob.says('hi')).toThrow('has not accepted the rules');
    bob.acceptsRules();
    await call('PUT', roleOf(carol, guild.addRole('Gold')));
    const pendingIn = (type) => heard(type).map(({ pending }) => pending);
    expect(pendingIn('GUILD_MEMBER_ADD')).toEqual([true, true]);
    expect(pendingIn('GUILD_MEMBER_UPDATE')).toEqual([false, false]);
  });

  test('whoever joins a stage is in its audience', () => {
    const stage = guild.addChannel('stage', { type: ChannelType.GuildStageVoice });
    alice.joinsVoice(stage);
    alice.joinsVoice(stage, { suppress: false });
    alice.joinsVoice(guild.addVoiceChannel('Lounge'));
    expect(heard('VOICE_STATE_UPDATE').map(({ suppress }) => suppress)).toEqual([
      true,
      false,
      false,
    ]);
  });
});

test("a server that requires two-factor sign-in asks it of the application's owner", async () => {
  grant(Can.ManageThreads);
  const member = `/guilds/${guild.id}/members/${alice.id}`;
  const [one, two, three] = ['one', 'two', 'three'].map((text) => alice.says(text).id);
  const requests = [
    ['PUT', roleOf(alice, guild.addRole('Gold'))],
    ['PATCH', member, { communication_disabled_until: null }],
    ['DELETE', `${messages(guild.general)}/${one}`],
    ['POST', `${messages(guild.general)}/bulk-delete`, { messages: [two, three] }],
    ['POST', `/guilds/${guild.id}/channels`, { name: 'new' }],
    ['PUT', `/channels/${guild.general.id}/permissions/${alice.id}`, { type: 1 }],
    ['PATCH', `/channels/${addThread().id}`, { locked: true }],
    ['DELETE', member],
    ['PUT', `/guilds/${guild.id}/bans/${alice.id}`, {}],
  ];
  guild.requiresTwoFactor(true);
  expect([heard('GUILD_UPDATE')[0].mfa_level, await post(guild.general)]).toEqual([1, 'ok']);
  for (const request of requests) expect(await outcome(...request)).toBe(60003);
  discord.ownerHasTwoFactor = true;
  for (const request of requests) expect(await outcome(...request)).toBe('ok');
  expect(heard('MESSAGE_DELETE_BULK')).toMatchObject([{ ids: [two, three] }]);
});

describe('what a message holds', () => {
  const poll = { question: { text: 'Tea?' }, answers: [{ poll_media: { text: 'Yes' } }] };

  test.each([
    ['EmbedLinks', { embeds: [{ title: 'hi' }] }],
    ['AttachFiles', withFile({})],
    ['SendPolls', { poll }],
    ['SendTTSMessages', { content: 'hi', tts: true }],
  ])('%s is needed', async (name, body) => {
    guild.overwrite(guild.general, guild.bot, { deny: Can[name] });
    expect(await post(guild.general, body)).toBe(50013);
    guild.overwrite(guild.general, guild.bot, { allow: Can[name] });
    expect(await post(guild.general, body)).toBe('ok');
  });

  test('a file is refused above the size that interactions name, and where uploads are limited', async () => {
    const { payload, answer } = command(guild.general);
    expect(await post(guild.general, withFile({}, payload.attachment_size_limit + 1))).toBe(40005);
    guild.uploadsLimited = true;
    expect([
      await post(guild.general, withFile({})),
      await answer(withFile({ type: 4, data: {} })),
      await answer({ type: 4, data: { content: 'No card today' } }),
    ]).toEqual([400001, 400001, 'ok']);
  });
});
