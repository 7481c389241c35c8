import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { operationsOf } from '../../scripts/openapi/document.js';
import { DAY, MINUTE } from '../../src/platform/index.js';
import { beginLogin, signedIn } from '../harness/session.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({
  env: (own) => ({
    GALVAN_OPERATOR_IDS: (own.operator ??= own.discord.addUser('operator')).id,
    GALVAN_AD_SIGN_UPS: 'true',
  }),
});

async function withManager() {
  const guild = await world.guild();
  guild.staff = guild.addRole('staff', { permissions: Can.ManageGuild });
  guild.alice.gains(guild.staff);
  await world.settle();
  return guild;
}

describe('signing in', () => {
  test('sets a cookie that no script can read, and leads to the page asked for', async () => {
    const { owner } = await world.guild();
    const login = await beginLogin(world, '/ads');
    const reply = await login.finish(await login.authorize(owner));
    expect(reply.headers.get('location')).toBe('/ads');
    expect(reply.headers.getSetCookie().at(-1)).toMatch(/^galvan_session=.*HttpOnly; SameSite=Lax/);
  });

  test("fails with another login's state, a used code, or a no at Discord", async () => {
    const { owner } = await world.guild();
    const [mine, theirs] = [await beginLogin(world), await beginLogin(world)];
    const outcomeOf = async (callback) => (await mine.finish(callback)).headers.get('location');
    const callback = await mine.authorize(owner);

    expect(await outcomeOf(await theirs.authorize(owner))).toBe('/servers?login=expired');
    expect(await outcomeOf(await mine.authorize({ id: '' }))).toBe('/servers?login=declined');
    expect(await outcomeOf(callback)).toBe('/servers');
    expect(await outcomeOf(callback)).toBe('/servers?login=refused');
  });

  test.each(['//a.example', '/\\a.example', 'https://a.example'])(
    'never leads on to %s',
    async (next) => {
      const reply = await world.api.as(undefined).get(`/login?next=${encodeURIComponent(next)}`);
      expect(reply.status).toBe(400);
    },
  );

  test("a write needs the session's own CSRF token, and signing out ends the session", async () => {
    const guild = await world.guild();
    const [owner, other] = [await signedIn(world, guild.owner), await signedIn(world, guild.bob)];
    const credit = (headers) =>
      owner.post('points/credits', { user_id: guild.bob.id, amount: '5' }, headers);

    expect((await credit({ 'x-csrf-token': '' })).body.code).toBe('csrf_failed');
    expect((await credit({ 'x-csrf-token': other.csrfToken })).body.code).toBe('csrf_failed');
    expect((await credit()).body.balance).toBe('5.00');
    const [line] = (await owner.ok('GET', `wallets/${guild.bob.id}/transactions`)).data;
    expect(line.actor).toEqual({ type: 'member', id: guild.owner.id });

    await owner.ok('DELETE', '/v1/me/session');
    expect((await credit()).status).toBe(401);
  });

  test('pages carry a policy that allows no inline or foreign script', async () => {
    const policy = (await world.api.get('/servers')).headers.get('content-security-policy');
    expect(policy).toContain("default-src 'none'; script-src 'self';");
    expect(policy).not.toContain('unsafe');
  });
});

describe('rights', () => {
  test("no route gives anything to another guild's owner or to a plain member", async () => {
    const [guild, other] = [await world.guild(), await world.guild()];
    const { paths } = (await world.api.get('/openapi.json')).body;
    const closed = operationsOf(paths).filter(
      (route) => !['public', 'user'].includes(route['x-access']),
    );
    const statuses = new Set();

    for (const person of [other.owner, guild.alice]) {
      const api = await signedIn(world, person);
      for (const { method, path, requestBody } of closed) {
        const address = path.replace('{guild_id}', guild.id).replace(/\{\w+\}/g, guild.alice.id);
        statuses.add((await api.send(method, address, requestBody && {})).status);
      }
    }
    expect([...statuses].sort()).toEqual([403, 404]);
  });

  test('Manage Server opens the dashboard, but not what needs Administrator in Discord', async () => {
    const guild = await withManager();
    const alice = await signedIn(world, guild.alice);
    expect((await alice.ok('GET', '/v1/me/guilds')).data).toMatchObject([{ id: guild.id }]);
    expect((await alice.patch('settings/voltage', { message_voltage: 3 })).status).toBe(200);
    expect((await alice.post('api-keys', { name: 'mine', scopes: ['*'] })).status).toBe(403);
    expect((await alice.get('privacy/data')).status).toBe(403);

    guild.alice.loses(guild.staff);
    await world.settle();
    expect((await alice.get('settings')).status).toBe(404);
    expect((await alice.ok('GET', '/v1/me/guilds')).data).toEqual([]);
  });

  test('a role whose loss the gateway never told of stops counting within a minute', async () => {
    const guild = await withManager();
    const alice = await signedIn(world, guild.alice);
    expect((await alice.get('settings')).status).toBe(200);
    guild.alice.roleIds.delete(guild.staff.id);
    await world.pass(MINUTE);
    expect((await alice.get('settings')).status).toBe(404);
  });

  test("a listed operator reaches every guild and the operator's routes", async () => {
    const guild = await world.guild();
    const operator = (await signedIn(world, world.operator)).of(guild);
    expect((await operator.get('settings')).status).toBe(200);
    expect((await operator.get('/v1/seats')).status).toBe(200);
  });

  test('an ad account opens to its owner alone, and a new publisher waits for the operator', async () => {
    const guild = await world.guild();
    const [alice, bob] = [await signedIn(world, guild.alice), await signedIn(world, guild.bob)];
    const open = () => alice.post('/v1/me/ad-accounts', { kind: 'publisher', name: 'Quiz bot' });
    const { id } = (await open()).body;

    expect((await alice.ok('GET', `/v1/publishers/${id}`)).serving_enabled).toBe(false);
    expect((await alice.patch(`/v1/publishers/${id}`, { serving_enabled: true })).status).toBe(403);
    expect((await bob.get(`/v1/publishers/${id}`)).status).toBe(404);
    const more = await Promise.all(Array.from({ length: 11 }, open));
    expect(more.filter(({ body }) => body.code === 'too_many_accounts')).toHaveLength(2);
  });
});

test('the public leaderboard is off until switched on, and drops whoever opts out', async () => {
  const guild = await world.guild();
  const read = () => world.api.as(undefined).get(`/v1/leaderboards/${guild.id}`);
  const places = async () =>
    (await read()).body.voltage.map(({ rank, display_name }) => [rank, display_name]);
  await world.chat([guild.alice, 2], [guild.bob, 1]);
  expect((await read()).status).toBe(404);

  await world.configure(guild, 'leaderboard', { enabled: true });
  expect(await places()).toEqual([
    [1, 'alice'],
    [2, 'bob'],
  ]);
  await guild.api.ok('PUT', `privacy/members/${guild.alice.id}/tracking`, { tracked: false });
  expect(await places()).toEqual([[1, 'bob']]);
  await world.configure(guild, 'leaderboard', { enabled: false });
  expect((await read()).status).toBe(404);
});

test('the ledger is filtered and paged, and its export has every entry', async () => {
  const guild = await world.guild();
  await world.credit(guild.alice, '10');
  await world.pass(MINUTE);
  const from = world.clock.now().toISOString();
  const transfer = { from_user_id: guild.alice.id, to_user_id: guild.bob.id, amount: '4' };
  await guild.api.ok('POST', 'points/transfers', { ...transfer, reason: '=1+1' });
  const page = (query) => guild.api.ok('GET', `ledger/postings?${query}`);
  const amounts = async (query) => (await page(query)).data.map(({ amount }) => amount);

  expect(await amounts(`user_id=${guild.alice.id}`)).toEqual(['4.00', '10.00']);
  expect(await amounts(`user_id=${guild.bob.id}`)).toEqual(['4.00']);
  expect([await amounts(`from=${from}`), await amounts(`to=${from}`)]).toEqual([
    ['4.00'],
    ['10.00'],
  ]);
  expect(await amounts('kind=credit')).toEqual(['10.00']);
  expect(await amounts(`cursor=${(await page('limit=1')).next_cursor}`)).toEqual(['10.00']);

  const csv = (await guild.api.ok('GET', 'ledger/postings.csv')).trim().split('\r\n');
  expect(csv).toHaveLength(5);
  expect(csv).toContainEqual(
    expect.stringContaining(`'=1+1,operator,,wallet,${guild.bob.id},4.00`),
  );
});

test('a session ends after 30 days', async () => {
  const owner = await signedIn(world, (await world.guild()).owner);
  await world.pass(31 * DAY);
  expect((await owner.get('settings')).status).toBe(401);
});

test('over HTTPS the cookies are secure, and by default nobody can sign up for ads', async () => {
  await world.restart({ PUBLIC_URL: 'https://127.0.0.1', GALVAN_AD_SIGN_UPS: '' });
  const alice = await signedIn(world, (await world.guild()).alice);
  expect(alice.setCookie).toMatch(/^__Host-galvan_session=.*; Secure/);
  const reply = await alice.post('/v1/me/ad-accounts', { kind: 'advertiser', name: 'Shop' });
  expect(reply.body.code).toBe('sign_ups_closed');
});
