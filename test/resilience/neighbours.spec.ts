import { once } from 'node:events';
import { request } from 'node:http';
import { sql } from 'kysely';
import { describe, expect, test, vi } from 'vitest';
import {
  guildsInBulkChange,
  lockForBulkChange,
} from '../../src/modules/engagement/leveling/index.js';
import { VoucherHistoryService } from '../../src/modules/economy/vouchers/voucher-history.service.js';
import {
  ACCOUNT_LIMITS,
  GUILD_LIMITS,
  inTransaction,
  MINUTE,
  ScopesService,
  SecretBoxService,
} from '../../src/platform/index.js';
import { openMarket } from '../harness/ads.js';
import { times } from '../harness/economy.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ env: { DATABASE_POOL_SIZE: '4' } });
const FILE = Buffer.from('user_id,xp\n1180000000000000001,5\n');

describe('the pool', () => {
  test("a server whose work all waits for a lock holds half of it, and a neighbour's goes on", async () => {
    const [noisy, quiet] = [await world.guild(), await world.guild()];
    const release = Promise.withResolvers();
    let holding = 0;
    const stuck = times(12, () =>
      inTransaction(world.get(ScopesService).guild(noisy.id), async ({ db }) => {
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
    const ctx = world.get(ScopesService).guild((await world.guild()).id);
    const nested = times(12, () => inTransaction(ctx, () => ctx.db.one(sql`select 1 as one`)));
    expect(await Promise.all(nested)).toEqual(times(12, () => ({ one: 1 })));
  });
});

describe('a bulk change to XP', () => {
  // These two share a group's lock.
  const [ONE, OTHER] = ['1180000000000000000', '1180000000000000064'];
  const inGuild = (id, work) => inTransaction(world.get(ScopesService).guild(id), work);
  const busyOf = (ids) =>
    inTransaction(world.get(ScopesService).system(), async (tx) => [
      ...(await guildsInBulkChange(tx, ids)),
    ]);

  test("holds up neither another server's, nor the XP that its members earn", async () => {
    const [locked, release] = [Promise.withResolvers(), Promise.withResolvers()];
    const long = inGuild(ONE, async (tx) => {
      await lockForBulkChange(tx);
      locked.resolve();
      await release.promise;
    });
    await locked.promise;
    try {
      expect(await busyOf([ONE, OTHER])).toEqual([ONE]);
      await inGuild(OTHER, lockForBulkChange);
    } finally {
      release.resolve();
      await long;
    }
    expect(await busyOf([ONE, OTHER])).toEqual([]);
  });

  test('waits for a batch that found the server free', async () => {
    const order = [];
    const [looked, release] = [Promise.withResolvers(), Promise.withResolvers()];
    const batch = inTransaction(world.get(ScopesService).system(), async (tx) => {
      looked.resolve(await guildsInBulkChange(tx, [ONE]));
      await release.promise;
      order.push('batch');
    });
    expect((await looked.promise).size).toBe(0);
    const change = inGuild(ONE, lockForBulkChange).then(() => order.push('change'));
    const waiting = `select from pg_stat_activity
      where datname = current_database() and wait_event = 'advisory'`;
    await until('the change to wait', async () => (await world.sql(waiting)).length > 0);
    release.resolve();
    await Promise.all([batch, change]);
    expect(order).toEqual(['batch', 'change']);
  });
});

describe("one ad account's limits", () => {
  const questions = [{ prompt: 'Why?', type: 'text' }];
  const surveyMarket = () => openMarket(world, { target_type: 'surveys', questions });

  test('reports and exports stop at 10', async () => {
    const [noisy, quiet] = [await surveyMarket(), await surveyMarket()];
    const statuses = async ({ api, account, path, bot }) => [
      (await api.get(`${account}/report`)).status,
      (await api.get(`${account}/report.csv`)).status,
      (await api.get(`${path}/responses.csv`)).status,
      (await bot.api.get(`/v1/publishers/${bot.id}/report.csv`)).status,
    ];
    const release = Promise.withResolvers();
    const held = [noisy.account.split('/').at(-1), noisy.bot.id].flatMap((id) =>
      times(10, () => ACCOUNT_LIMITS.reports.run(id, () => release.promise)),
    );
    expect(await statuses(noisy)).toEqual([429, 429, 429, 429]);
    expect(await statuses(quiet)).toEqual([200, 200, 200, 200]);
    release.resolve();
    await Promise.all(held);
    for (let again = 0; again < 6; again += 1)
      expect(await statuses(noisy)).toEqual([200, 200, 200, 200]);
  });

  test("a survey's file is sent in parts, and holds each response once", async () => {
    const { api, path, campaign } = await surveyMarket();
    await world.sql(
      `insert into ad_survey_responses (id, campaign_id, respondent, answers, is_void, created_at)
      select n, $1, n, '[{"question":"Why?","values":["Light"]}]', false, now()
      from generate_series(1, 250) as n`,
      [campaign.id],
    );
    const [, ...rows] = (await api.get(`${path}/responses.csv`)).body.trim().split('\r\n');
    expect(rows.map((row) => parseInt(row))).toEqual(times(250, (at) => 250 - at));
  });

  test("requests that wait for a lock hold half of the pool, and a server's go on", async () => {
    const [{ api, account }, quiet] = [await surveyMarket(), await world.guild()];
    const waiting = `select from pg_stat_activity
      where datname = current_database() and wait_event = 'relation'`;
    let reads;
    await inTransaction(world.get(ScopesService).system(), async ({ db }) => {
      await db.run(sql`lock table ad_survey_responses`);
      const { data } = await api.ok('GET', `${account}/campaigns`);
      reads = times(8, () => api.get(`${account}/campaigns/${data[0].id}/responses`));
      await until('two to wait', async () => (await world.sql(waiting)).length >= 2);
      expect((await quiet.api.get(`wallets/${quiet.alice.id}`)).status).toBe(200);
      expect(await world.sql(waiting)).toHaveLength(2);
    });
    expect((await Promise.all(reads)).map(({ status }) => status)).toEqual(times(8, () => 200));
  });
});

describe("one server's limits", () => {
  test('a file counts as an export until it has been read', async () => {
    const [noisy, quiet] = [await world.guild(), await world.guild()];
    const made = await noisy.owner.runs('/apikey create', { name: 'Shop', scopes: '*' });
    const headers = { authorization: `Bearer ${/gv_[\w-]+/.exec(made.text)[0]}` };
    const release = Promise.withResolvers();
    // More than the sockets' buffers take.
    vi.spyOn(world.get(VoucherHistoryService), 'csv').mockResolvedValueOnce(Buffer.alloc(64 << 20));
    const unread = await new Promise((resolve) =>
      request(
        `${world.url}/v1/guilds/${noisy.id}/vouchers/purchases/export`,
        { headers },
        resolve,
      ).end(),
    );
    expect(unread.statusCode).toBe(200);
    const held = times(9, () => GUILD_LIMITS.exports.run(noisy.id, () => release.promise));
    const oneMore = GUILD_LIMITS.exports
      .run(noisy.id, async () => 'made')
      .catch(({ code }) => code);
    release.resolve();
    await Promise.all(held);
    expect(await oneMore).toBe('rate_limited');
    expect((await quiet.api.get('vouchers/purchases/export')).status).toBe(200);

    unread.destroy();
    await until('its place to come free', async () => {
      const ten = times(10, () => GUILD_LIMITS.exports.run(noisy.id, async () => {}));
      return (await Promise.allSettled(ten)).every(({ status }) => status === 'fulfilled');
    });
  });

  test("a form's file and the vouchers' are made in parts, and hold each row once", async () => {
    const { id, api, alice, general } = await world.guild();
    const idsIn = async (path) => {
      const [, ...rows] = (await api.get(path)).body.trim().split('\r\n');
      return rows.map((row) => parseInt(row));
    };
    const form = await api.ok('POST', 'forms', {
      title: 'Ideas',
      description: 'Tell us.',
      channel_id: general.id,
      fields: [{ key: 'idea', label: 'Idea' }],
    });
    await world.sql(
      `insert into form_submissions (guild_id, id, form_id, user_id, answers, created_at, updated_at)
      select $1, n, $2, $3, '[]', now(), now() from generate_series(1, 600) as n`,
      [id, form.id, alice.id],
    );
    expect(await idsIn(`forms/${form.id}/export`)).toEqual(times(600, (at) => at + 1));

    await world.sql(
      `with codes as (
        insert into voucher_codes (guild_id, id, voucher_id, sealed, fingerprint, is_sold)
        select $1, n, 1, $2, n, true from generate_series(1, 2000) as n returning guild_id, id)
      insert into voucher_purchases (guild_id, id, voucher_id, code_id, name, denomination, price, created_at)
      select guild_id, id, 1, id, 'Gift card', 100, 100, now() from codes`,
      [id, world.get(SecretBoxService).seal('CODE')],
    );
    expect(await idsIn('vouchers/purchases/export')).toEqual(times(2000, (at) => 2000 - at));
  });

  test('a download that is dropped while it waits for its turn is not made', async () => {
    const release = Promise.withResolvers();
    const ahead = GUILD_LIMITS.exports.run('1', () => release.promise);
    const next = vi.fn(async () => ({ done: false, value: FILE }));
    const download = GUILD_LIMITS.exports.stream('1', { next });
    download.read();
    await once(download.destroy(), 'close');
    release.resolve();
    await Promise.all([ahead, GUILD_LIMITS.exports.run('1', async () => {})]);
    expect(next).not.toHaveBeenCalled();
  });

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
