import { expect, test } from 'vitest';
import { DAY } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

async function keyed(guild, scopes, more = {}) {
  const { id, key } = await guild.api.ok('POST', 'api-keys', { name: 'test', scopes, ...more });
  return Object.assign(guild.api.as(key), { id });
}

test('a key is stored hashed, and works until it expires or is revoked', async () => {
  const guild = await world.guild();
  const lasting = await keyed(guild, ['*']);
  const brief = await keyed(guild, ['*'], { expires_at: world.clock.after(DAY).toISOString() });
  expect((await brief.get('voltage/status')).status).toBe(200);
  expect(JSON.stringify(await world.sql('select * from api_keys'))).not.toContain(brief.key);
  expect((await guild.api.get('api-keys')).body.data).toMatchObject([
    { last_used_at: expect.any(String) },
    { last_used_at: null },
  ]);

  await world.pass(DAY);
  expect((await brief.get('voltage/status')).body).toMatchObject({
    status: 401,
    detail: 'This key has expired.',
  });
  await guild.api.ok('DELETE', `api-keys/${lasting.id}`);
  expect((await lasting.get('voltage/status')).body).toMatchObject({
    status: 401,
    detail: 'This key was revoked.',
  });
});

test('a key reaches only its scopes, and cannot mint a stronger one', async () => {
  const guild = await world.guild();
  const reader = await keyed(guild, ['points:read', 'keys:write', 'voltage:write']);
  const statusOf = async (reply) => (await reply).status;

  expect(await statusOf(reader.get(`wallets/${guild.alice.id}`))).toBe(200);
  expect(
    (await reader.post('points/credits', { user_id: guild.alice.id, amount: '1' })).body.code,
  ).toBe('missing_scope');
  expect(await statusOf(reader.patch('settings/voltage', { message_voltage: 3 }))).toBe(200);
  expect(await statusOf(reader.patch('settings/general', { embed_footer: 'x' }))).toBe(403);
  expect(
    await statusOf(reader.post('api-keys', { name: 'weaker', scopes: ['voltage:read'] })),
  ).toBe(201);
  expect(await statusOf(reader.post('api-keys', { name: 'stronger', scopes: ['*'] }))).toBe(403);
  expect(await statusOf(reader.get('/metrics'))).toBe(403);
  expect(
    (await guild.api.post('api-keys', { name: 'typo', scopes: ['pionts:read'] })).body.detail,
  ).toContain('Modules: ');
});

test('a replay returns the first answer, and another body is 422', async () => {
  const [guild, other] = [await world.guild(), await world.guild()];
  const headers = { 'idempotency-key': 'once' };
  const credit = { user_id: guild.alice.id, amount: '5' };
  const replies = await Promise.all(
    Array.from({ length: 30 }, () => guild.api.post('points/credits', credit, headers)),
  );

  for (const { status, body } of replies) expect([status, body]).toEqual([201, replies[0].body]);
  expect(replies.filter((reply) => !reply.headers.has('idempotent-replayed'))).toHaveLength(1);
  expect(
    (await guild.api.post('points/credits', { amount: '5', user_id: guild.alice.id }, headers))
      .body,
  ).toEqual(replies[0].body);
  expect(
    (await guild.api.post('points/credits', { ...credit, amount: '6' }, headers)).body,
  ).toMatchObject({ status: 422, code: 'idempotency_key_reused' });
  expect((await guild.api.post('points/debits', credit, headers)).status).toBe(422);
  expect(await world.balance(guild.alice)).toBe('5.00');
  expect(
    (await other.api.post('points/credits', { user_id: other.bob.id, amount: '1' }, headers))
      .status,
  ).toBe(201);
});

test('a refusal is replayed too, but invalid input does not use up the key', async () => {
  const guild = await world.guild();
  const debit = (amount) =>
    guild.api.post(
      'points/debits',
      { user_id: guild.alice.id, amount },
      { 'idempotency-key': 'k' },
    );
  expect((await debit('oops')).status).toBe(400);
  expect((await debit('5')).body.code).toBe('insufficient_funds');
  await world.credit(guild.alice, '9');
  expect(await debit('5')).toMatchObject({ status: 409, type: 'application/problem+json' });
  expect(await world.balance(guild.alice)).toBe('9.00');
});

test('a remembered answer that holds a new key is stored encrypted', async () => {
  const guild = await world.guild();
  const { body } = await guild.api.post(
    'api-keys',
    { name: 'n', scopes: ['*'] },
    { 'idempotency-key': 'k' },
  );
  expect(
    JSON.stringify([await world.sql('select * from idempotency_keys'), world.logs]),
  ).not.toContain(body.key);
});

test.each([
  ['broken JSON', '{"user_id": ', 400, 'invalid_json'],
  ['an empty body', '', 400, 'invalid_json'],
  ['an oversized body', JSON.stringify({ reason: 'x'.repeat(300_000) }), 413, 'body_too_large'],
  ['endless nesting', '['.repeat(50_000) + ']'.repeat(50_000), 400, 'invalid_request'],
  ['an array', '[]', 400, 'invalid_request'],
  ['an id as a number', '{"user_id": 1191168914227200013, "amount": "1"}', 400, 'invalid_request'],
  [
    'an id past 63 bits',
    '{"user_id": "9223372036854775808", "amount": "1"}',
    400,
    'invalid_request',
  ],
  ['an amount as a number', '{"user_id": "5", "amount": 1}', 400, 'invalid_request'],
  ['a NUL', '{"user_id": "5", "amount": "1", "reason": "a\\u0000"}', 400, 'invalid_request'],
  ['an unknown field', '{"user_id": "5", "amount": "1", "amout": "2"}', 400, 'invalid_request'],
])('%s is refused as a problem, and changes nothing', async (_case, body, status, code) => {
  const guild = await world.guild([]);
  const reply = await guild.api.post('points/credits', body, { 'idempotency-key': 'k' });
  expect(reply).toMatchObject({ status, type: 'application/problem+json', body: { status, code } });
  expect((await guild.api.get('ledger/verification')).body.postings).toBe(0);
});

test('an unknown route, a malformed address and a wrong media type are problems too', async () => {
  const guild = await world.guild([]);
  expect((await world.api.get('/v1/nothing')).body.code).toBe('not_found');
  expect((await guild.api.get('wallets/%zz')).body.code).toBe('invalid_request');
  expect((await guild.api.get('wallets/alice')).body.detail).toContain('user_id: must be an id');
  expect(
    (await guild.api.post('points/credits', '<a/>', { 'content-type': 'text/xml' })).body.code,
  ).toBe('unsupported_media_type');
});

test('a cursor walks a history without gaps or repeats while it grows', async () => {
  const guild = await world.guild();
  for (let amount = 1; amount <= 7; amount += 1) await world.credit(guild.alice, String(amount));
  const path = `wallets/${guild.alice.id}/transactions`;

  const amounts = [];
  let cursor = '';
  do {
    const page = await guild.api.ok('GET', `${path}?limit=3&cursor=${cursor}`);
    amounts.push(...page.data.map(({ amount }) => Number(amount)));
    cursor = page.next_cursor;
    await world.credit(guild.alice, '99');
  } while (cursor);

  expect(amounts).toEqual([7, 6, 5, 4, 3, 2, 1]);
  expect((await guild.api.get(`${path}?cursor=nonsense`)).body.code).toBe('invalid_cursor');
  expect((await guild.api.get(`${path}?limit=101`)).body.detail).toBe(
    'limit: must be a whole number from 1 to 100',
  );
});

test('PATCH merges settings and is audited; bad ones are refused by name', async () => {
  const [guild, other] = [await world.guild(), await world.guild()];
  await guild.api.ok('PATCH', 'settings/voltage', { message_voltage: 7 });
  expect(await guild.api.ok('PATCH', 'settings/voltage', { weekly_pool_cap: '50' })).toMatchObject({
    message_voltage: 7,
    weekly_pool_cap: '50.00',
    reaction_voltage: 2,
  });

  const refusal = async (module, patch) =>
    (await guild.api.patch(`settings/${module}`, patch)).body.detail;
  expect(await refusal('voltage', { message_voltage: -1 })).toBe(
    'message_voltage: must be a whole number from 0 to 1000',
  );
  expect(await refusal('voltage', { mesage_voltage: 1 })).toContain('mesage_voltage');
  expect(await refusal('general', { time_zone: 'Mars/Olympus' })).toContain('IANA time zone');
  expect(await refusal('rewards', { announcement_channel_id: other.general.id })).toContain(
    'is not a channel of this server',
  );
  expect(await refusal('rewards', { first_place_role_id: guild.botRole.id })).toContain(
    'does not let a bot hand out',
  );
  expect(await refusal('nothing', {})).toContain('These modules have settings');

  expect((await guild.api.get('settings/rewards')).body.announcement_channel_id).toBeNull();
  expect((await guild.api.get('audit-entries')).body.data).toMatchObject([
    {
      action: 'settings.updated',
      actor: { type: 'operator' },
      details: { changes: { weekly_pool_cap: { from: '1000.00', to: '50.00' } } },
    },
    { details: { module: 'voltage', changes: { message_voltage: { from: 10, to: 7 } } } },
  ]);
  const { schema } = (await guild.api.get('settings')).body.data.find(
    ({ module }) => module === 'voltage',
  );
  expect(schema.properties.cycle_weekday).toMatchObject({
    title: 'Cycle weekday',
    default: 'monday',
    'x-kind': 'choice',
  });
});

test('health, metrics and the docs are served, with nothing from a CDN', async () => {
  const anyone = world.api.as(undefined);
  expect([(await anyone.get('/healthz')).status, (await anyone.get('/readyz')).status]).toEqual([
    200, 200,
  ]);
  expect((await world.api.get('/metrics')).body).toMatch(/^galvan_gateway_shards_ready 1$/m);
  expect((await anyone.get('/openapi.json')).body.openapi).toBe('3.1.0');

  const assets = [...(await anyone.get('/docs')).body.matchAll(/(?:src|href)=["']([^"']+)/g)].map(
    ([, address]) => new URL(address, `${world.url}/docs`),
  );
  expect(assets.length).toBeGreaterThan(2);
  for (const { origin, pathname } of assets)
    expect([origin, (await anyone.get(pathname)).status]).toEqual([world.url, 200]);
});

test('a guild below the tier is told which one it needs', async () => {
  const guild = await world.guild();
  await world.restart({ GALVAN_DEFAULT_TIER: 'none' });
  expect((await guild.api.get('voltage/status')).body).toMatchObject({
    status: 402,
    code: 'tier_required',
    required_tier: 'starter',
  });
  expect((await guild.alice.runs('/rich')).text).toContain('Starter tier');
  expect((await guild.alice.runs('/ping')).text).toContain('Pong');
  await world.restart();
});
