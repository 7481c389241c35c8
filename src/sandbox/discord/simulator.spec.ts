import { once } from 'node:events';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { MINUTE } from '../../platform/index.js';
import { MovableClock } from '../movable-clock.js';
import { DiscordSimulator } from './simulator.js';

let discord, guild;

beforeEach(async () => {
  discord = await DiscordSimulator.start({ clock: new MovableClock(), grantedIntents: 0 });
  guild = discord.addGuild('Test');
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
