import { once } from 'node:events';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { DAY, MINUTE } from '../../platform/index.js';
import { MovableClock } from '../movable-clock.js';
import { DiscordSimulator } from './simulator.js';

let discord, guild;

beforeEach(async () => {
  discord = await DiscordSimulator.start({ clock: new MovableClock(), grantedIntents: 0 });
  guild = discord.addGuild('Test').setUpWell();
});
afterEach(() => discord.stop());

async function call(method, path, body) {
  const headers = {
    authorization: `Bot ${discord.token}`,
    'user-agent': 'DiscordBot (test, 1)',
    'content-type': 'application/json',
  };
  const response = await fetch(`${discord.apiUrl}/v10${path}`, {
    method,
    headers,
    body: JSON.stringify(body),
  });
  return {
    status: response.status,
    headers: response.headers,
    ...(response.status !== 204 && (await response.json())),
  };
}

const post = (body) => call('POST', `/channels/${guild.general.id}/messages`, body);

test('a request that is not modelled is a violation', async () => {
  expect((await call('GET', '/voice/regions')).status).toBe(404);
  expect(discord.violations).toEqual([expect.stringContaining('not modelled')]);
});

test.each([
  ['long content', { content: 'x'.repeat(2001) }],
  ['a long nonce', { content: 'x', nonce: 'n'.repeat(26) }],
  [
    '6,001 characters of embeds',
    { embeds: [{ description: 'x'.repeat(4000) }, { description: 'x'.repeat(2001) }] },
  ],
  [
    'six buttons in a row',
    {
      components: [
        {
          type: 1,
          components: [...'abcdef'].map((id) => ({ type: 2, style: 1, label: id, custom_id: id })),
        },
      ],
    },
  ],
  ['nothing', {}],
])('a message with %s is refused, and is a violation', async (_case, body) => {
  expect([(await post(body)).status, discord.violations.length]).toEqual([400, 1]);
});

test('a nonce posts once only when it is enforced, and a spent bucket answers 429', async () => {
  discord.rest.limiter.allowances.set('POST /channels/:channel/messages', {
    limit: 3,
    windowMs: 60_000,
  });
  for (const enforce_nonce of [false, false, true])
    await post({ content: 'hi', nonce: 'n', enforce_nonce });
  const { status, headers, global } = await post({ content: 'one too many' });
  expect([
    guild.botMessagesIn(guild.general).length,
    status,
    global,
    headers.get('x-ratelimit-remaining'),
  ]).toEqual([2, 429, false, '0']);
});

test('a first answer has three seconds, and its token fifteen minutes', async () => {
  await call('PUT', `/applications/${discord.bot.id}/commands`, [
    { name: 'ping', description: 'Ping' },
  ]);
  const begin = () => {
    guild.owner.runs('/ping').catch(() => undefined);
    return guild.owner.lastInteraction.exchange;
  };
  const defer = ({ id, token }) =>
    call('POST', `/interactions/${id}/${token}/callback`, { type: 5 });
  const edit = ({ token }) =>
    call('PATCH', `/webhooks/${discord.bot.id}/${token}/messages/@original`, { content: 'pong' });

  const [prompt, late] = [begin(), begin()];
  expect([(await defer(prompt)).status, (await defer(prompt)).code]).toEqual([204, 40060]);
  discord.clock.advance(3001);
  expect([(await defer(late)).code, (await edit(prompt)).content]).toEqual([10062, 'pong']);
  discord.clock.advance(15 * MINUTE);
  expect((await edit(prompt)).code).toBe(50027);
});

test('an intent that was not granted closes the connection with 4014', async () => {
  const socket = new WebSocket(`${discord.gatewayUrl}?v=10&encoding=json`);
  await once(socket, 'message');
  socket.send(
    JSON.stringify({
      op: 2,
      d: { token: discord.token, intents: 3, properties: { os: '', browser: '', device: '' } },
    }),
  );
  expect((await once(socket, 'close'))[0]).toBe(4014);
});

test('bulk deletion takes 2 to 100 messages, none over 14 days old', async () => {
  const bulk = (...messages) =>
    call('POST', `/channels/${guild.general.id}/messages/bulk-delete`, {
      messages: messages.map(({ id }) => id),
    });
  const old = guild.owner.says('old');
  discord.clock.advance(15 * DAY);
  const [one, two] = [guild.owner.says('one'), guild.owner.says('two')];
  expect((await bulk(one)).status).toBe(400);
  expect((await bulk(one, old)).code).toBe(50034);
  expect((await bulk(one, two)).status).toBe(204);
  expect(guild.messagesIn(guild.general)).toEqual([old]);
});

test('the owner and higher roles cannot be removed, and a timeout ends within 28 days', async () => {
  const high = guild.addMember('high', { roles: [guild.addRole('high', { position: 200 })] });
  const low = guild.addMember('low');
  for (const { id } of [guild.owner, high]) {
    expect((await call('PUT', `/guilds/${guild.id}/bans/${id}`, {})).code).toBe(50013);
    expect((await call('DELETE', `/guilds/${guild.id}/members/${id}`)).code).toBe(50013);
  }
  const timeOut = (days) =>
    call('PATCH', `/guilds/${guild.id}/members/${low.id}`, {
      communication_disabled_until: discord.clock.after(days * DAY).toISOString(),
    });
  expect([(await timeOut(29)).status, low.isTimedOut]).toEqual([400, false]);
  expect([(await timeOut(28)).status, low.isTimedOut]).toEqual([200, true]);
});

test('a category holds 50 channels, which outlive it', async () => {
  const create = (body) => call('POST', `/guilds/${guild.id}/channels`, { name: 'new', ...body });
  const category = guild.channels.get((await create({ type: 4 })).id);
  for (let count = 0; count < 49; count += 1) guild.addChannel('full', { parent: category });
  const last = await create({ parent_id: category.id });
  expect((await create({ parent_id: category.id })).code).toBe(50035);
  await call('DELETE', `/channels/${category.id}`);
  expect((await call('GET', `/channels/${last.id}`)).parent_id).toBe(null);
});

test('an overwrite can hold only permissions that the bot has', async () => {
  const path = `/channels/${guild.general.id}/permissions/${guild.id}`;
  expect((await call('PUT', path, { type: 0, deny: String(1 << 17) })).code).toBe(50013);
  expect((await call('PUT', path, { type: 0, deny: String(1 << 11) })).status).toBe(204);
});

test('a direct message needs a shared guild and an open inbox', async () => {
  const [open, closed, gone] = ['open', 'closed', 'gone'].map((name) => guild.addMember(name));
  closed.closesDirectMessages();
  gone.leaves();
  const codes = [];
  for (const person of [open, closed, gone]) {
    const { id } = await call('POST', '/users/@me/channels', { recipient_id: person.id });
    codes.push((await call('POST', `/channels/${id}/messages`, { content: 'hi' })).code);
  }
  expect(codes).toEqual([undefined, 50007, 50278]);
  expect(open.directMessages.map(({ text }) => text)).toEqual(['hi']);
});
