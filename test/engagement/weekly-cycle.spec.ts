import { PermissionFlagsBits } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { DAY, MINUTE } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

async function withRewards(world, options = {}) {
  const guild = await world.guild(['alice', 'bob', 'carol', 'dave'], options);
  guild.news = guild.addChannel('news');
  [guild.gold, guild.silver, guild.bronze] = ['Gold', 'Silver', 'Bronze'].map((name) =>
    guild.addRole(name),
  );
  await world.configure(guild, 'rewards', {
    announcement_channel_id: guild.news.id,
    first_place_role_id: guild.gold.id,
    second_place_role_id: guild.silver.id,
    third_place_role_id: guild.bronze.id,
  });
  await world.configure(guild, 'voltage', { message_voltage: 1000 });
  return guild;
}

const cycleEnd = async (guild) => (await guild.api.ok('GET', 'voltage/status')).ends_at;
const closedCycles = async (guild) => (await guild.api.ok('GET', 'voltage/winners')).data;
const holders = (guild, role) =>
  [...guild.members.values()].filter((person) => person.has(role)).map(({ user }) => user.username);

describe('a week', () => {
  const world = useWorld({ shards: 2 });

  test('three guilds on two shards go from chat to paid wallets, roles and one announcement', async () => {
    const guilds = [
      await withRewards(world, { shard: 0 }),
      await withRewards(world, { shard: 1 }),
      await withRewards(world, { shard: 1 }),
    ];
    const [first, second, third] = guilds;
    await world.chat(
      [first.alice, 4],
      [first.bob, 3],
      [first.carol, 2],
      [first.dave, 1],
      [second.dave, 5],
      [second.alice, 1],
      [third.carol, 2],
    );

    const board = await first.bob.runs('/voltage leaderboard');
    expect(board.text).toMatch(
      /alice\*\* · 4,000.*bob\*\* · 3,000.*carol\*\* · 2,000.*dave\*\* · 1,000/s,
    );
    expect((await second.api.get('voltage/leaderboard')).body.data).toMatchObject([
      { rank: 1, user_id: second.dave.id, voltage: 5000 },
      { rank: 2, user_id: second.alice.id, voltage: 1000 },
    ]);
    expect(await cycleEnd(first)).toBe('2027-01-11T00:00:00.000Z');

    await world.pass('2027-01-10T23:59:00Z');
    expect(await world.balance(first.alice)).toBe('0.00');
    await world.pass(2 * MINUTE);

    const winners = [
      first.alice,
      first.bob,
      first.carol,
      first.dave,
      second.dave,
      second.alice,
      third.carol,
    ];
    expect(await Promise.all(winners.map((person) => world.balance(person)))).toEqual([
      '4.00',
      '3.00',
      '2.00',
      '1.00',
      '5.00',
      '1.00',
      '2.00',
    ]);
    expect(
      guilds.map((guild) =>
        [guild.gold, guild.silver, guild.bronze].flatMap((role) => holders(guild, role)),
      ),
    ).toEqual([['alice', 'bob', 'carol'], ['dave', 'alice'], ['carol']]);
    for (const guild of guilds) {
      expect(guild.botMessagesIn(guild.news)).toHaveLength(1);
      expect((await guild.api.get('voltage/leaderboard')).body.data).toEqual([]);
      expect((await guild.api.get('ledger/verification')).body).toMatchObject({
        balanced: true,
        postings: 1,
      });
    }
    expect(first.botMessagesIn(first.news)[0].pings).toEqual([
      first.alice.id,
      first.bob.id,
      first.carol.id,
    ]);
    expect((await first.dave.runs('/voltage winners')).text).toContain(
      '**alice** · 4,000 ⚡ · 4.00 points',
    );
  });

  test("the place roles pass from last week's winners to this week's", async () => {
    const guild = await withRewards(world);
    await world.chat([guild.alice, 2], [guild.bob, 1]);
    await world.pass(await cycleEnd(guild));
    await world.chat([guild.bob, 1]);
    await world.pass(await cycleEnd(guild));

    expect([holders(guild, guild.gold), holders(guild, guild.silver)]).toEqual([['bob'], []]);
    const page = await guild.alice.runs('/voltage winners');
    expect(page.text).toContain('Winners of cycle 2');
    expect((await guild.alice.presses(page, 'Next')).text).toContain('Winners of cycle 1');
  });

  test('with automatic rewards off, the cycle rolls over unpaid', async () => {
    const guild = await withRewards(world);
    expect((await guild.owner.runs('/rewards toggle')).text).toContain('Automatic rewards are off');
    await world.chat([guild.alice, 2]);
    await world.pass(await cycleEnd(guild));

    expect(await closedCycles(guild)).toMatchObject([
      { paid: false, total_voltage: 2000, winners: [{ amount: '0.00' }] },
    ]);
    expect(await world.balance(guild.alice)).toBe('0.00');
    expect(guild.botMessagesIn(guild.news)).toEqual([]);
    expect((await guild.api.post('rewards/toggle')).body).toEqual({ automatic: true });
  });

  test('an admin distributes early; a member may not', async () => {
    const guild = await withRewards(world);
    await world.chat([guild.alice, 2]);

    expect((await guild.alice.runs('/rewards distribute')).text).toContain('This is for admins');
    expect((await guild.owner.runs('/rewards distribute')).text).toContain(
      '2.00 points went to 1 winner',
    );
    expect((await guild.owner.runs('/rewards distribute')).text).toContain('nothing was paid');
    await world.settle();
    expect(await world.balance(guild.alice)).toBe('2.00');
    expect(holders(guild, guild.gold)).toEqual(['alice']);
  });

  test('simultaneous distributions pay once', async () => {
    const guild = await withRewards(world);
    await world.chat([guild.alice, 3]);
    const replies = await Promise.all(
      Array.from({ length: 8 }, () => guild.api.post('rewards/distributions')),
    );
    await world.settle();

    expect(replies.filter(({ body }) => body.paid)).toHaveLength(1);
    expect(replies.every(({ status }) => status === 201 || status === 409)).toBe(true);
    expect(await world.balance(guild.alice)).toBe('3.00');
    expect(guild.botMessagesIn(guild.news)).toHaveLength(1);
  });

  test('the pool is capped, and someone who left is taken out before ranking', async () => {
    const guild = await withRewards(world);
    await world.configure(guild, 'voltage', { weekly_pool_cap: '1' });
    await world.chat([guild.dave, 5], [guild.alice, 1], [guild.bob, 1], [guild.carol, 1]);
    guild.dave.leaves();
    await world.settle();

    const { winners, pool } = await guild.api.ok('POST', 'rewards/distributions', {});
    expect(pool).toBe('1.00');
    expect(winners.map(({ display_name, amount }) => `${display_name} ${amount}`)).toEqual([
      'alice 0.34',
      'bob 0.33',
      'carol 0.33',
    ]);
  });

  test('a role above the bot and a closed channel stop nothing else, and become problems', async () => {
    const guild = await withRewards(world);
    guild.editRole(guild.gold, { position: 200 });
    guild.overwrite(guild.news, guild.bot, { deny: PermissionFlagsBits.SendMessages });
    await world.chat([guild.alice, 2], [guild.bob, 1]);
    await guild.api.ok('POST', 'rewards/distributions', {});
    await world.settle();

    expect(await world.balance(guild.alice)).toBe('2.00');
    expect(holders(guild, guild.silver)).toEqual(['bob']);
    const problems = (await guild.api.get('problems')).body.data;
    expect(problems.map(({ code }) => code).sort()).toEqual([
      'channel_forbidden',
      'role_forbidden',
    ]);
    expect(problems.find(({ code }) => code === 'role_forbidden').fix).toContain(
      "drag the bot's role above",
    );
  });

  test('an announcement whose answer is lost, or that meets 500s and a 429, is posted once', async () => {
    const guild = await withRewards(world);
    await world.chat([guild.alice, 1]);
    world.discord.rest.failNext(
      'POST /channels/:channel/messages',
      'lost',
      500,
      500,
      500,
      500,
      429,
      'lost',
    );
    await guild.api.ok('POST', 'rewards/distributions', {});
    for (let retry = 0; retry < 4; retry += 1) await world.pass(10_000);

    expect(guild.botMessagesIn(guild.news)).toHaveLength(1);
    expect(await world.sql(`select from outbox where job = 'discord.post_message'`)).toEqual([]);
  });
});

describe('awkward weeks', () => {
  const world = useWorld({ now: '2027-03-24T12:00:00Z' });

  test('a cycle over a daylight-saving change closes once, at the local time', async () => {
    const guild = await withRewards(world);
    await world.configure(guild, 'general', { time_zone: 'Europe/Berlin' });
    await world.chat([guild.alice, 1]);
    expect(await cycleEnd(guild)).toBe('2027-03-28T22:00:00.000Z');

    await world.pass('2027-03-28T22:00:01Z');
    await world.chat([guild.bob, 1]);
    await world.pass('2027-03-29T01:00:00Z');

    expect(await closedCycles(guild)).toHaveLength(1);
    expect(guild.botMessagesIn(guild.news)).toHaveLength(1);
    expect(await cycleEnd(guild)).toBe('2027-04-04T22:00:00.000Z');
  });

  test('a cycle missed during weeks of downtime closes once, without what came after its end', async () => {
    const guild = await withRewards(world);
    await world.chat([guild.alice, 2]);
    const due = await cycleEnd(guild);
    await world.stop();

    world.clock.advance(20 * DAY);
    guild.bob.says('anyone here?');
    await world.start();

    expect(await closedCycles(guild)).toMatchObject([
      { ends_at: due, total_voltage: 2000, paid: true },
    ]);
    expect(guild.botMessagesIn(guild.news)).toHaveLength(1);
    expect(await world.balance(guild.alice)).toBe('2.00');
    expect(await world.voltage(guild.bob)).toBe(1000);
    expect(new Date(await cycleEnd(guild)) > world.clock.now()).toBe(true);
  });
});

describe('without the members intent', () => {
  const world = useWorld({ grantedIntents: 0 });

  test('the start says what is off, and a winner who left unseen is still not paid', async () => {
    expect(world.logs.map(({ msg }) => msg).join('\n')).toContain(
      'Without the Server Members intent',
    );
    const guild = await withRewards(world);
    await world.chat([guild.alice, 2], [guild.bob, 1]);
    guild.alice.leaves();

    const { winners } = await guild.api.ok('POST', 'rewards/distributions', {});
    expect(winners).toMatchObject([{ user_id: guild.bob.id, amount: '3.00' }]);
  });

  test('a bot that has never been seen gets no points', async () => {
    const guild = await world.guild();
    const robot = guild.addMember('robot', { isBot: true });
    expect(
      (await guild.api.post('points/credits', { user_id: robot.id, amount: '1' })).body.code,
    ).toBe('not_a_person');
  });
});
