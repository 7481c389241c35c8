import { describe, expect, test } from 'vitest';
import { VoltageBansService } from '../../src/modules/core/voltage-bans/index.js';
import { PointsService } from '../../src/modules/economy/points/index.js';
import {
  DAY,
  HostResolverService,
  HOUR,
  inTransaction,
  MINUTE,
  SECOND,
} from '../../src/platform/index.js';
import { startReceiver } from '../harness/receiver.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';

describe('where the operator allows private addresses', () => {
  const world = useWorld({ env: { GALVAN_ALLOW_PRIVATE_URLS: 'true' } });

  async function subscribe(guild, answer, fields = {}) {
    const receiver = await startReceiver(answer);
    const { id, secret } = await guild.api.ok('POST', 'webhook-endpoints', {
      url: receiver.url,
      ...fields,
    });
    const path = `webhook-endpoints/${id}`;
    return Object.assign(receiver, {
      path,
      secret,
      types: () => receiver.events(secret).map(({ type }) => type),
      log: async () => (await guild.api.ok('GET', `${path}/deliveries`)).data,
    });
  }

  test("each endpoint gets its own guild's events that its filter names, signed", async () => {
    const [guild, other] = [await world.guild(), await world.guild()];
    const all = await subscribe(guild);
    const bans = await subscribe(guild, undefined, { event_types: ['ban.*'] });
    const stranger = await subscribe(other);

    await world.credit(guild.alice, '5');
    await world.get(VoltageBansService).place(world.ctx(guild), guild.bob.id, 'spam');
    await world.get(VoltageBansService).lift(world.ctx(guild), guild.bob.id);
    await guild.api.ok('POST', 'rewards/distributions', {});
    await guild.api.post('points/debits', { user_id: guild.alice.id, amount: '99' });
    await world.settle();

    expect(all.types()).toEqual(['points.moved', 'ban.placed', 'ban.lifted', 'cycle.closed']);
    expect(bans.types()).toEqual(['ban.placed', 'ban.lifted']);
    expect(stranger.requests).toEqual([]);
    expect(all.events(all.secret)[0]).toMatchObject({
      id: all.requests[0].headers['webhook-id'],
      guild_id: guild.id,
      data: { kind: 'credit', wallets: [{ user_id: guild.alice.id, amount: '5.00' }] },
    });
    expect((await guild.api.ok('GET', 'events')).data.map(({ event }) => event)).toEqual(
      all.events(all.secret),
    );
    expect(JSON.stringify(await world.sql('select * from webhook_endpoints'))).not.toContain(
      all.secret,
    );
    expect((await other.api.get(all.path)).status).toBe(404);
  });

  test('a failure is tried again under the same id, no sooner than the receiver asks', async () => {
    const guild = await world.guild();
    const answers = [[302, { location: '/elsewhere' }], [429, { 'retry-after': '3600' }], 204];
    const hook = await subscribe(guild, () => answers.shift());
    await world.credit(guild.alice, '1');
    await world.pass(6 * SECOND);
    await world.pass(30 * MINUTE);
    expect(hook.requests).toHaveLength(2);
    await world.pass(31 * MINUTE);

    const [delivery] = await hook.log();
    expect(delivery.state).toBe('succeeded');
    expect(delivery.attempts.map(({ status }) => status)).toEqual([302, 429, 204]);
    expect(hook.requests.map(({ path, headers }) => [path, headers['webhook-id']])).toEqual(
      Array(3).fill(['/hook', delivery.event_id]),
    );
  });

  test('lasting failure disables an endpoint, and what it missed can be replayed', async () => {
    const guild = await world.guild();
    const since = world.clock.now().toISOString();
    const hook = await subscribe(guild, () => 500, { event_types: ['points.*'] });
    await world.credit(guild.alice, '1');
    for (let retry = 0; retry < 9; retry += 1) await world.pass(27 * HOUR);
    await world.credit(guild.alice, '2');
    await world.settle();

    expect(hook.requests).toHaveLength(10);
    expect(await guild.api.ok('GET', hook.path)).toMatchObject({
      enabled: false,
      disabled_reason: 'failing',
    });
    expect((await guild.api.ok('GET', 'problems')).data).toMatchObject([
      { code: 'webhook_disabled' },
    ]);
    expect((await guild.api.post(`${hook.path}/tests`)).body.code).toBe('endpoint_disabled');

    Object.assign(hook, { answer: () => 200 }).requests.length = 0;
    await guild.api.ok('PATCH', hook.path, { enabled: true });
    const { queued } = await guild.api.ok('POST', `${hook.path}/replays`, { since });
    expect(await guild.api.ok('POST', `${hook.path}/replays`, { since })).toEqual({ queued: 0 });
    await world.settle();
    const amounts = hook.events(hook.secret).map(({ data }) => data.wallets[0].amount);
    expect([queued, amounts]).toEqual([2, ['1.00', '2.00']]);
    expect((await guild.api.ok('GET', 'problems')).data).toEqual([]);
  });

  test('410 disables an endpoint at once', async () => {
    const guild = await world.guild();
    const hook = await subscribe(guild, () => 410);
    await world.credit(guild.alice, '1');
    await world.pass(HOUR);
    expect(hook.requests).toHaveLength(1);
    expect((await guild.api.ok('GET', hook.path)).disabled_reason).toBe('gone');
  });

  test('a test event reaches one endpoint, and a delivery can be replayed', async () => {
    const guild = await world.guild();
    const hook = await subscribe(guild, undefined, { event_types: ['cycle.closed'] });
    const bystander = await subscribe(guild);
    const { id, event_id } = await guild.api.ok('POST', `${hook.path}/tests`);
    await guild.api.ok('POST', `webhook-deliveries/${id}/replays`);
    await world.settle();

    expect(hook.events(hook.secret)).toMatchObject(
      Array(2).fill({ id: event_id, type: 'webhook.test' }),
    );
    expect(bystander.requests).toEqual([]);
    expect((await guild.api.ok('GET', `webhook-deliveries/${id}`)).state).toBe('succeeded');
    await guild.api.ok('DELETE', hook.path);
    expect((await guild.api.get(`webhook-deliveries/${id}`)).status).toBe(404);
  });

  test('after a rotation both secrets sign for a day, and then only the new one', async () => {
    const guild = await world.guild();
    const hook = await subscribe(guild, undefined, { event_types: ['points.moved'] });
    const { secret } = await guild.api.ok('POST', `${hook.path}/rotation`);
    await world.credit(guild.alice, '1');
    await world.pass(DAY);
    expect(hook.events(hook.secret)).toHaveLength(1);

    await world.credit(guild.alice, '1');
    await world.settle();
    expect(hook.events(secret)).toHaveLength(2);
    expect(() => hook.events(hook.secret)).toThrow('No matching signature');
  });

  test('an endpoint that hangs delays no other', async () => {
    const guild = await world.guild();
    const release = Promise.withResolvers();
    const [slow, quick] = [await subscribe(guild, () => release.promise), await subscribe(guild)];
    for (let credit = 0; credit < 10; credit += 1) await world.credit(guild.alice, '1');

    await until('the quick endpoint', () => quick.requests.length === 10);
    expect(slow.requests).toHaveLength(1);
    release.resolve(200);
    await world.settle();
    expect(slow.requests).toHaveLength(10);
  });

  test('the connection goes to the address that the guard resolved', async () => {
    const guild = await world.guild();
    const receiver = await startReceiver();
    world.get(HostResolverService).resolve = async () => ['127.0.0.1'];
    const host = `hooks.invalid:${receiver.port}`;
    await guild.api.ok('POST', 'webhook-endpoints', { url: `http://${host}/` });
    await world.credit(guild.alice, '1');
    await world.settle();
    expect(receiver.requests).toMatchObject([{ headers: { host } }]);
  });

  test('the feed skips nothing when an earlier transaction commits later', async () => {
    const guild = await world.guild();
    const [written, commit] = [Promise.withResolvers(), Promise.withResolvers()];
    const slow = inTransaction(world.ctx(guild), async (tx) => {
      await world.get(PointsService).credit(tx, { userId: guild.alice.id, amount: 100n });
      written.resolve();
      await commit.promise;
    });
    await written.promise;
    await world.credit(guild.bob, '2');
    const amounts = ({ data }) => data.map(({ event }) => event.data.wallets[0].amount);

    const first = await guild.api.ok('GET', 'events');
    commit.resolve();
    await slow;
    const later = await guild.api.ok('GET', `events?cursor=${first.data.at(-1).cursor}`);
    expect([amounts(first), amounts(later)]).toEqual([['2.00'], ['1.00']]);

    const page = await guild.api.ok('GET', 'events?limit=1&type=points.*');
    expect(await guild.api.ok('GET', `events?cursor=${page.next_cursor}`)).toEqual(later);
    expect((await guild.api.ok('GET', 'events?type=ban.placed')).data).toEqual([]);
  });
});

describe('by default', () => {
  const world = useWorld();

  test('a name is checked when it is saved, and again for each attempt', async () => {
    const guild = await world.guild();
    const receiver = await startReceiver();
    const body = { url: `https://hooks.invalid:${receiver.port}/` };
    const resolvesTo = (...addresses) =>
      (world.get(HostResolverService).resolve = async () => addresses);

    resolvesTo('127.0.0.1');
    expect((await guild.api.post('webhook-endpoints', body)).body.code).toBe('address_forbidden');
    resolvesTo();
    const { id } = await guild.api.ok('POST', 'webhook-endpoints', body);
    resolvesTo('127.0.0.1');
    await world.credit(guild.alice, '1');
    await world.settle();

    const [{ attempts }] = (await guild.api.ok('GET', `webhook-endpoints/${id}/deliveries`)).data;
    expect(attempts[0].error).toContain('not on the public internet');
  });

  test('a filter that matches nothing is refused with the list of types', async () => {
    const guild = await world.guild();
    const body = { url: 'https://hooks.invalid/', event_types: ['points.movd'] };
    expect((await guild.api.post('webhook-endpoints', body)).body.detail).toContain('points.moved');
  });
});
