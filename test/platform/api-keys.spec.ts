import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { GalvanProcess } from '../harness/process.js';
import { useWorld } from '../harness/world.js';

const env = {
  GALVAN_DEFAULT_TIER: 'pro',
  GALVAN_RATE_LIMIT_PRO: '6',
  GALVAN_RATE_LIMIT_FAILED_LOGINS: '5',
  GALVAN_TRUSTED_PROXIES: '127.0.0.1',
};
// The real date, which the second process has too.
const world = useWorld({ env, now: Date.now() });

async function keyed(guild, scopes = ['*'], more = {}) {
  const { id, key } = await guild.api.ok('POST', 'api-keys', { name: 'test', scopes, ...more });
  return Object.assign(guild.api.as(key), { id });
}

const statusOf = async (api, headers) => (await api.get('api-keys', headers)).status;

test("a key has its tier's quota, in all processes together", async () => {
  const guild = await world.guild();
  const other = await GalvanProcess.live(world.discord, world.database, {
    ...env,
    GALVAN_ROLES: 'api',
  });
  const [api, sibling] = [await keyed(guild), await keyed(guild)];
  const { headers } = await api.get('api-keys');
  expect(headers.get('ratelimit-policy')).toBe('"key";q=6;w=60');
  expect(headers.get('ratelimit')).toMatch(/^"key";r=5;t=\d+$/);

  const doors = [api, other.api.of(guild).as(api.key)];
  const replies = await Promise.all(
    Array.from({ length: 12 }, (_, n) => doors[n % 2].get('api-keys')),
  );
  const refused = replies.filter(({ status }) => status !== 200);
  expect(refused.map(({ body }) => body.code)).toEqual(Array(7).fill('rate_limited'));
  expect(await statusOf(sibling)).toBe(200);

  await world.pass(Number(refused[0].headers.get('retry-after')) * 1000);
  expect(await statusOf(api)).toBe(200);
});

test('wrong keys are limited by address, and lock out no one else', async () => {
  const guild = await world.guild();
  const api = await keyed(guild);
  const from = { 'x-forwarded-for': '203.0.113.7' };
  const statuses = [];
  for (let n = 0; n < 6; n += 1) statuses.push(await statusOf(guild.api.as(`wrong-${n}`), from));

  expect(statuses).toEqual([401, 401, 401, 401, 401, 429]);
  expect(await statusOf(guild.api, from)).toBe(429);
  expect([await statusOf(api, from), await statusOf(guild.api)]).toEqual([200, 200]);
  await world.pass(MINUTE);
  expect(await statusOf(guild.api, from)).toBe(200);
});

test('a rotated key works through its grace period, and its successor after it', async () => {
  const guild = await world.guild();
  const old = await keyed(guild, ['keys:write']);
  const next = await old.ok('POST', `api-keys/${old.id}/rotation`, { grace_seconds: 3600 });
  expect(next).toMatchObject({ name: 'test', scopes: ['keys:write'], expires_at: null });
  expect(await statusOf(old)).toBe(200);
  await world.pass(HOUR);
  expect([await statusOf(old), await statusOf(old.as(next.key))]).toEqual([401, 200]);
  expect((await guild.api.post(`api-keys/${old.id}/rotation`)).body.code).toBe('key_ended');
});

test('a key gains no rights by rotation, by a later expiry or by repeating a request', async () => {
  const guild = await world.guild();
  const expires_at = world.clock.after(DAY).toISOString();
  const weak = await keyed(guild, ['keys:write'], { expires_at });
  const [strong, once] = [{ name: 'strong', scopes: ['*'] }, { 'idempotency-key': 'set-up' }];
  const { body: made } = await guild.api.post('api-keys', strong, once);
  const child = { name: 'child', scopes: ['keys:read'] };
  const later = { ...child, expires_at: world.clock.after(2 * DAY).toISOString() };

  expect((await weak.post(`api-keys/${made.id}/rotation`)).body.code).toBe('missing_scope');
  expect((await weak.post('api-keys', strong, once)).body.code).toBe('idempotency_key_reused');
  expect((await weak.post('api-keys', later)).body.code).toBe('key_outlives_caller');
  expect((await weak.ok('POST', 'api-keys', child)).expires_at).toBe(expires_at);
});

test('an expiry past the year 9999 is refused by name', async () => {
  const guild = await world.guild();
  const body = { name: 'test', scopes: ['*'], expires_at: '9999-12-31T23:59:59-23:59' };
  expect((await guild.api.post('api-keys', body)).body.detail).toBe(
    'expires_at: must be in the years 1970 to 9999',
  );
});

test('an administrator creates, lists, rotates and revokes a key in Discord', async () => {
  const guild = await world.guild();
  const { owner, alice } = guild;
  const secretIn = ({ text }) => guild.api.as(/gv_\S+/.exec(text)[0]);
  const options = { name: 'Shop', scopes: 'keys:read, points:write' };
  expect((await alice.runs('/apikey create', options)).text).toContain('Administrator');

  const created = await owner.runs('/apikey create', options);
  expect(created.isPrivate).toBe(true);
  expect((await owner.runs('/apikey list')).text).toContain('never used');
  expect(await statusOf(secretIn(created))).toBe(200);
  expect((await owner.runs('/apikey list')).text).toContain('last used <t:');

  const pick = async (line) => ({ key: (await owner.types(line, 'key', 'sho'))[0].value });
  const rotated = await owner.runs('/apikey rotate', await pick('/apikey rotate'));
  expect([await statusOf(secretIn(created)), await statusOf(secretIn(rotated))]).toEqual([
    401, 200,
  ]);
  await owner.runs('/apikey revoke', await pick('/apikey revoke'));
  expect(await statusOf(secretIn(rotated))).toBe(401);
});
