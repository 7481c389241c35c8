import { describe, expect, test } from 'vitest';
import { GatewayService } from '../../src/gateway/gateway.service.js';
import { MemberSyncService } from '../../src/modules/core/guilds/index.js';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';

const GET_LIST = 'GET /guilds/:guild/members';
const GET_MEMBER = 'GET /guilds/:guild/members/:user';

const isComplete = (world, guild) => world.get(MemberSyncService).isComplete(world.ctx(guild));
const requestsOf = (world) => world.discord.gateway.memberRequests;
const memberCalls = ({ discord: { rest } }) =>
  rest.callsTo(GET_LIST).length + rest.callsTo(GET_MEMBER).length;
const balances = (world, ...people) => Promise.all(people.map((one) => world.balance(one)));

async function row(world, { guild, id }) {
  const text = 'select * from members where guild_id = $1 and user_id = $2';
  return (await world.sql(text, [guild.id, id]))[0];
}

/** Stops Galvan, and ends its session, so that it never hears of what happens next. */
async function goDown(world) {
  await world.stop();
  world.discord.gateway.invalidate();
  await world.sql('delete from identify_buckets');
  await world.sql('delete from shard_checkpoints');
}

/** Takes the guild through an outage, and returns once its list was asked for in vain. */
async function loseRequest(world, guild) {
  await world.pass(MINUTE);
  requestsOf(world).ignoreNext = 1;
  guild.goesDown();
  guild.comesBack();
  await until('the request', () => requestsOf(world).ignoreNext === 0);
}

describe('member lists', () => {
  const world = useWorld();

  test('a list of several chunks tells who left, joined and rejoined in a gap', async () => {
    const guild = await world.guild();
    const crowd = Array.from({ length: 2100 }, (_, index) => guild.addMember(`person${index}`));
    const role = guild.addRole('Regular');
    await world.settle();
    await goDown(world);
    for (const person of [guild.alice, guild.bob, crowd[2099]]) person.leaves();
    world.clock.advance(1000);
    const bob = guild.addMember(guild.bob.user);
    const dave = guild.addMember('dave');
    dave.gains(role);
    await world.start();

    const left = await world.sql('select username from members where left_at is not null');
    expect(left.map(({ username }) => username).sort()).toEqual(['alice', 'person2099']);
    expect((await row(world, bob)).joined_at).toEqual(new Date(bob.joinedAt));
    expect((await row(world, dave)).role_ids).toEqual([role.id]);
    expect([await isComplete(world, guild), memberCalls(world)]).toEqual([true, 0]);
    expect(requestsOf(world).rateLimited).toBe(1);
    expect(await world.sql('select from member_chunks')).toEqual([]);
  });

  test.each([
    ['a dropped connection', () => world.discord.gateway.cut()],
    ['a restart', () => world.restart()],
    ['a silence', () => world.clock.advance(MINUTE)],
  ])('a lost request is asked again after %s', async (_, mishap) => {
    const guild = await world.guild();
    await loseRequest(world, guild);
    expect(await isComplete(world, guild)).toBe(false);
    await mishap();
    await world.settle();
    expect([await isComplete(world, guild), memberCalls(world)]).toEqual([true, 0]);
  });

  test('an answer does not undo what happened while it was under way', async () => {
    const guild = await world.guild();
    await world.pass(MINUTE);
    guild.goesDown();
    const session = [...world.discord.gateway.sessions.values()].at(-1);
    let unknown;
    const { answer } = requestsOf(world);
    requestsOf(world).answer = (_, request) => {
      delete requestsOf(world).answer;
      const held = [];
      session.dispatch = (...frame) => held.push(frame);
      unknown = guild.addMember('unknown');
      answer.call(requestsOf(world), session, request);
      delete session.dispatch;
      unknown.leaves();
      guild.dave = guild.addMember('dave');
      session.dispatch(...held.at(-1));
    };
    guild.comesBack();
    await world.settle();
    expect(await row(world, unknown)).toBeUndefined();
    expect((await row(world, guild.dave)).left_at).toBeNull();
  });

  test('a burst does not wait for the gateway to list the members', async () => {
    const guild = await world.guild();
    await loseRequest(world, guild);
    const burst = { role_id: guild.id, amount: '1', reason: 'Thanks' };
    expect((await guild.api.ok('POST', 'rewards/bursts', burst)).member_count).toBe(4);
    expect(await isComplete(world, guild)).toBe(true);
  });

  test('a list that the gateway never gives is read through the REST API', async () => {
    const guild = await world.guild();
    await loseRequest(world, guild);
    for (let silence = 0; silence < 2; silence += 1) {
      requestsOf(world).ignoreNext = 1;
      world.clock.advance(2 * MINUTE);
      await until('the request', () => requestsOf(world).ignoreNext === 0);
    }
    await world.settle();
    expect(await isComplete(world, guild)).toBe(true);
  });

  test('the simulator closes a connection that sends over 120 frames in a minute', async () => {
    const guild = await world.guild();
    const { link } = world.get(GatewayService).shards[0];
    for (let frame = 0; frame < 121; frame += 1)
      link.requestMembers({ guildId: guild.id, nonce: 'flood', userIds: [guild.alice.id] });
    await until('the close', () => world.logs.some(({ code }) => code === 4008));
    expect(world.discord.violations.splice(0)[0]).toContain('over 120 frames');
    await goDown(world);
    await world.start();
  });

  test('a new session of 150 quiet servers keeps to the frame limit, and makes no calls', async () => {
    const guilds = Array.from({ length: 150 }, () => world.discord.addGuild('Quiet'));
    await world.settle();
    const last = guilds.at(-1);
    await world.sql(
      `update voltage_cycles set ends_at = ends_at - interval '1 hour' where guild_id = $1`,
      [last.id],
    );
    await world.pass(MINUTE);
    await goDown(world);
    requestsOf(world).received.length = 0;
    const before = world.discord.rest.calls.length;
    await world.start();
    await world.pass(HOUR);
    await world.pass(HOUR);

    // The last server to arrive is asked for in the first minute, since its cycle ends soonest.
    const firstMinute = requestsOf(world).received.slice(0, 100);
    expect(firstMinute.map(({ guildId }) => guildId)).toContain(last.id);
    expect(await world.sql('select from guilds where members_synced_at is null')).toEqual([]);
    const calls = world.discord.rest.calls.slice(before).map(({ route }) => route);
    expect(calls.filter((route) => !/applications|gateway/.test(route))).toEqual([]);
    expect(
      await world.sql('select members from daily_stats where guild_id = $1', [last.id]),
    ).toEqual([{ members: 2 }]);
  });
});

describe.each([
  ['with the members intent', {}],
  ['without the members intent', { grantedIntents: 0 }],
])('payouts %s', (_, options) => {
  const world = useWorld(options);
  const PAID = ['0.00', '0.04'];

  async function aliceLeads() {
    const guild = await world.guild();
    await world.chat([guild.alice, 3], [guild.bob, 1]);
    return guild;
  }
  const isPaid = async ({ bob }) => (await world.balance(bob)) !== '0.00';

  test.each([
    ['a new session', () => goDown(world)],
    ['a replay', () => world.stop()],
  ])('wait for %s, and skip someone who was banned meanwhile', async (_, stop) => {
    const guild = await aliceLeads();
    await stop();
    guild.ban(guild.alice.user);
    world.clock.advance(7 * DAY);
    const calls = memberCalls(world);
    await world.start({ GALVAN_ROLES: 'api,worker' });
    expect(await isPaid(guild)).toBe(false);

    await world.restart();
    expect(await balances(world, guild.alice, guild.bob)).toEqual(PAID);
    expect(memberCalls(world)).toBe(calls);
  });

  test('wait two minutes at most for a gateway, and then ask the REST API', async () => {
    const guild = await aliceLeads();
    await world.stop();
    guild.alice.leaves();
    world.clock.advance(7 * DAY);
    await world.start({ GALVAN_ROLES: 'api,worker' });
    await world.pass(2 * MINUTE);
    expect(await balances(world, guild.alice, guild.bob)).toEqual(PAID);
    await world.restart();
  });

  test('by hand need no gateway', async () => {
    const guild = await aliceLeads();
    await world.restart({ GALVAN_ROLES: 'api,worker' });
    guild.alice.leaves();
    await guild.api.ok('POST', 'rewards/distributions', {});
    expect(await balances(world, guild.alice, guild.bob)).toEqual(PAID);
    await world.restart();
  });

  test('know of a leaver before the cycle ends', async () => {
    const guild = await aliceLeads();
    guild.alice.leaves();
    const [{ ends_at: end }] = await world.sql(
      'select ends_at from voltage_cycles where guild_id = $1',
      [guild.id],
    );
    await world.pass(new Date(end - 27 * MINUTE));
    expect((await row(world, guild.alice)).left_at).not.toBeNull();
  });
});
