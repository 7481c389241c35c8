import { request } from 'node:http';
import { sql } from 'kysely';
import { describe, expect, test } from 'vitest';
import { GUILD_LIMITS, inTransaction, MINUTE, Scopes } from '../src/platform/index.js';
import { times } from './harness/economy.js';
import { until } from './harness/until.js';
import { useWorld } from './harness/world.js';

const world = useWorld({ env: { DATABASE_POOL_SIZE: '4' } });
const FILE = Buffer.from('user_id,xp\n1180000000000000001,5\n');

describe('the pool', () => {
  test("a server whose work all waits for a lock holds half of it, and a neighbour's goes on", async () => {
    const [noisy, quiet] = [await world.guild(), await world.guild()];
    const release = Promise.withResolvers();
    let holding = 0;
    const stuck = times(12, () =>
      inTransaction(world.get(Scopes).guild(noisy.id), async ({ db }) => {
        holding += 1;
        await db.lock('one at a time');
        await release.promise;
      }),
    );
    await until('the first two', () => holding >= 2);

    expect((await quiet.api.get(`wallets/${quiet.alice.id}`)).status).toBe(200);
    expect((await quiet.alice.runs('/points balance')).text).toContain('0.00');
    expect(holding).toBe(2);
    release.resolve();
    await Promise.all(stuck);
    expect(holding).toBe(12);
  });

  test('work that holds a connection gets a second, however much waits', async () => {
    const ctx = world.get(Scopes).guild((await world.guild()).id);
    const nested = times(12, () => inTransaction(ctx, () => ctx.db.one(sql`select 1 as one`)));
    expect(await Promise.all(nested)).toEqual(times(12, () => ({ one: 1 })));
  });
});

describe("one server's limits", () => {
  test('a fourth upload is refused while three are still arriving', async () => {
    const [noisy, quiet] = [await world.guild(), await world.guild()];
    await world.settle();
    const made = await noisy.owner.runs('/apikey create', { name: 'Shop', scopes: '*' });
    const authorization = `Bearer ${/gv_[\w-]+/.exec(made.text)[0]}`;
    const path = 'imports?kind=xp&dry_run=true';
    const slow = times(4, (at) => {
      const sent = request(`${world.url}/v1/guilds/${noisy.id}/${path}`, {
        method: 'POST',
        headers: { authorization, 'idempotency-key': `upload-${at}` },
      });
      sent.write(FILE);
      return {
        sent,
        status: new Promise((resolve) =>
          sent.on('response', (reply) => resolve(reply.resume().statusCode)),
        ),
      };
    });
    expect(await Promise.race(slow.map(({ status }) => status))).toBe(409);
    expect((await noisy.api.post(path, FILE)).body).toMatchObject({
      code: 'imports_busy',
      detail: expect.stringContaining('3 imports'),
    });
    expect((await quiet.api.post(path, FILE)).status).toBe(200);

    for (const { sent } of slow) sent.end();
    const statuses = await Promise.all(slow.map(({ status }) => status));
    expect(statuses.sort()).toEqual([200, 200, 200, 409]);
    expect((await noisy.api.post(path, FILE)).status).toBe(200);
  });

  test.each([
    ['exports', 10, 'exports?kind=xp'],
    ['exports', 10, 'ledger/postings.csv'],
    ['exports', 10, 'ledger/verification'],
    ['pictures', 50, 'stats/chart'],
  ])('%s stop at %i: %s', async (kind, most, path) => {
    const [noisy, quiet] = [await world.guild(), await world.guild()];
    const release = Promise.withResolvers();
    const held = times(most, () => GUILD_LIMITS[kind].run(noisy.id, () => release.promise));

    const refused = await noisy.api.get(path);
    expect(refused.status).toBe(429);
    expect(refused.body.detail).toContain(`${most} ${kind}`);
    expect((await quiet.api.get(path)).status).toBe(200);
    release.resolve();
    await Promise.all(held);
    for (let again = 0; again < 12; again += 1)
      expect((await noisy.api.get(path)).status).toBe(200);
  });

  test('bulk changes stop at 25, by command and by confirmation too', async () => {
    const { owner, id } = await world.guild();
    await world.configure(owner.guild, 'leveling', { enabled: true });
    const question = await owner.runs('/xp reset');
    const release = Promise.withResolvers();
    const held = times(25, () => GUILD_LIMITS.bulkChanges.run(id, () => release.promise));

    expect((await owner.runs('/rewards distribute')).text).toContain('25 bulk changes');
    expect((await owner.presses(question, question.buttons[0])).text).toContain('25 bulk changes');
    release.resolve();
    await Promise.all(held);
    expect((await owner.presses(question, question.buttons[0])).text).not.toContain('bulk changes');
  });
});

test('an address that sends wrong publisher keys is told to wait, in both dialects', async () => {
  const owner = { name: 'Bot', owner_user_id: '1180000000000000001' };
  const made = await world.api.ok('POST', '/v1/publishers', owner);
  const guess = (key) => world.api.as(key).post('/v1/ads/request', {});
  for (let count = 0; count < 60; count += 1) expect((await guess(`no-${count}`)).status).toBe(401);

  const inBody = await world.api.as(null).post('/v1/ads/request', { api_key: 'no' });
  for (const { status, body } of [await guess('no'), inBody]) {
    expect(status).toBe(429);
    expect(body).toMatchObject({
      ok: false,
      error: 'rate_limited',
      retry_after_seconds: expect.any(Number),
    });
  }
  const right = await guess(/gvp_[\w-]+/.exec(JSON.stringify(made))[0]);
  expect(right.body.error).toBe('bad_request');
  await world.pass(2 * MINUTE);
  expect((await guess('no')).status).toBe(401);
});
