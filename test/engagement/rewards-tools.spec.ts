import { PermissionFlagsBits } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { MINUTE } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const holders = (guild, role) =>
  [...guild.members.values()].filter((person) => person.has(role)).map(({ user }) => user.username);
const board = async (guild) =>
  (await guild.api.ok('GET', 'voltage/leaderboard')).data.map(({ display_name }) => display_name);

async function withChannels(names = undefined) {
  const guild = await world.guild(names);
  [guild.news, guild.log, guild.board] = ['news', 'log', 'board'].map((name) =>
    guild.addChannel(name),
  );
  await world.configure(guild, 'points', { audit_channel_id: guild.log.id });
  return guild;
}

describe('spot and burst', () => {
  test('a spot reward pays, pings its member, hides the admin and is logged', async () => {
    const guild = await withChannels();
    const { owner, alice, bob } = guild;
    const options = { user: alice, amount: '5', reason: '@everyone **look**', channel: guild.news };
    bob.gains(guild.addRole('Managers', { permissions: PermissionFlagsBits.ManageGuild }));
    expect((await bob.runs('/rewards spot', options)).text).toContain(
      'needs the Administrator permission',
    );
    expect((await owner.runs('/rewards spot', { ...options, amount: '0.99' })).text).toContain(
      'must be at least 1',
    );
    expect((await owner.runs('/rewards spot', options)).isPrivate).toBe(true);
    await world.settle();

    const [notice] = guild.botMessagesIn(guild.news);
    expect([await world.balance(alice), notice.pings, notice.text.includes(owner.id)]).toEqual([
      '5.00',
      [alice.id],
      false,
    ]);
    expect(notice.text).toContain('@\u200beveryone \\*\\*look\\*\\*');
    expect(guild.botMessagesIn(guild.log)[0].text).toMatch(
      new RegExp(`Spot reward\n<@${alice.id}> \\+5.00.*<@${owner.id}>`, 's'),
    );
  });

  test('a burst reaches members who never spoke, and is reversed once after a confirmation', async () => {
    const guild = world.discord.addGuild('Large', { withBot: false }).setUpWell();
    const crew = guild.addRole('Crew');
    const people = Array.from({ length: 2100 }, (_, index) =>
      guild.addMember(`member${index}`, { roles: [crew] }),
    );
    const robot = guild.addMember('robot', { roles: [crew], isBot: true });
    const { owner } = guild;
    guild.api = world.api.of(guild);
    guild.invitesBot();
    await world.settle();
    await guild.api.ok('POST', 'rewards/bans', { user_id: people[1].id, reason: 'spam' });

    expect(
      (
        await owner.runs('/rewards burst', {
          role: crew,
          amount: '2',
          reason: 'Launch',
          channel: guild.general,
        })
      ).text,
    ).toContain('2,099 members');
    expect(
      await Promise.all(
        [people[0], people[1], people.at(-1), robot].map((person) => world.balance(person)),
      ),
    ).toEqual(['2.00', '0.00', '2.00', '0.00']);
    await people[0].runs('/points transfer', { user: owner, amount: '1.50' });

    const [first, second] = [
      await owner.runs('/rewards unburst'),
      await owner.runs('/rewards unburst'),
    ];
    expect(
      (
        await owner.presses(
          await owner.picks(await owner.runs('/rewards unburst'), '1. Launch'),
          'Cancel',
        )
      ).text,
    ).toContain('Nothing was changed');
    await Promise.all([owner.picks(first, '1. Launch'), owner.picks(second, '1. Launch')]);
    await world.restart();
    expect((await owner.presses(first, 'Reverse it')).text).toContain('Burst reversed');
    expect((await owner.presses(second, 'Reverse it')).text).toContain('reversed before');

    expect(await world.balance(people[0])).toBe('-1.50');
    expect((await people[0].runs('/points transactions')).text).toMatch(
      /Burst reversed.*Burst reward/s,
    );
    expect(
      (await people[0].runs('/points transfer', { user: owner, amount: '0.01' })).text,
    ).toContain('Not enough points');
    expect((await owner.runs('/rewards unburst')).text).toContain('no burst to reverse');
    expect((await guild.api.get('ledger/verification')).body).toMatchObject({
      balanced: true,
      postings: 3,
    });
  });

  test("the same over REST, where an empty role and another guild's channel are refused", async () => {
    const [guild, other] = [await world.guild(), await world.guild()];
    const empty = guild.addRole('Empty');
    await world.settle();
    const gift = { amount: '3', reason: 'Thanks' };

    expect((await guild.api.post('rewards/bursts', { ...gift, role_id: empty.id })).body.code).toBe(
      'no_eligible_members',
    );
    expect(
      (
        await guild.api.post('rewards/spots', {
          ...gift,
          user_id: guild.bob.id,
          channel_id: other.general.id,
        })
      ).status,
    ).toBe(400);
    await guild.api.ok('POST', 'rewards/spots', { ...gift, user_id: guild.bob.id });
    const { id, member_count } = await guild.api.ok('POST', 'rewards/bursts', {
      ...gift,
      role_id: guild.id,
    });
    expect([member_count, await world.balance(guild.bob)]).toEqual([4, '6.00']);
    expect((await other.api.post(`rewards/bursts/${id}/reversal`)).status).toBe(404);
    await guild.api.ok('POST', `rewards/bursts/${id}/reversal`, {});
    expect((await guild.api.ok('GET', 'rewards/bursts')).data).toMatchObject([
      { id, reversed_at: expect.any(String) },
    ]);
  });
});

describe('bans', () => {
  test('a ban stops earning, the board and the wallet, until it is lifted', async () => {
    const guild = await withChannels();
    const { owner, alice, bob } = guild;
    await Promise.all([
      world.credit(alice, '5'),
      world.credit(bob, '5'),
      world.chat([alice, 2], [bob, 1]),
    ]);

    expect(
      (await owner.runs('/rewards ban', { member: alice, reason: 'Farming', public: true }))
        .isPrivate,
    ).toBe(false);
    expect(
      (await owner.runs('/rewards ban', { member: alice, reason: 'Again', public: true }))
        .isPrivate,
    ).toBe(true);
    await world.chat([alice, 1]);
    expect([await board(guild), await world.voltage(alice)]).toEqual([['bob'], 20]);
    const refusals = [
      await alice.runs('/points transfer', { user: bob, amount: '1' }),
      await bob.runs('/points transfer', { user: alice, amount: '1' }),
      await owner.runs('/credit', { user: alice, amount: '1' }),
      await owner.runs('/debit', { user: alice, amount: '1' }),
    ];
    for (const { text } of refusals) expect(text).toContain('Wallet restricted');
    expect((await bob.runs('/points balance', { user: alice })).text).toContain('Voltage ban');

    expect(
      (await owner.runs('/rewards unban', { member: alice, reason: 'Served', channel: guild.news }))
        .text,
    ).toContain(`goes to <#${guild.news.id}>`);
    await guild.api.ok('POST', 'rewards/bans', { user_id: bob.id, reason: 'Spam' });
    await world.settle();
    expect(await board(guild)).toEqual(['alice']);
    expect(guild.botMessagesIn(guild.news)[0].text).toContain('Voltage ban lifted');
    expect(
      guild.botMessagesIn(guild.log).filter(({ text }) => text.includes('Voltage ban')),
    ).toHaveLength(3);
    expect((await owner.runs('/rewards bans')).text).toMatch(
      new RegExp(`<@${bob.id}> · \\*\\*active.*<@${alice.id}> · lifted`, 's'),
    );
    await guild.api.ok('POST', `rewards/bans/${bob.id}/lift`, {});
    expect((await guild.api.post(`rewards/bans/${bob.id}/lift`)).body.code).toBe('not_banned');
    expect((await guild.api.ok('GET', 'rewards/bans')).data.map(({ active }) => active)).toEqual([
      false,
      false,
    ]);
  });
});

describe('the live board', () => {
  async function live(names = undefined) {
    const guild = await withChannels(names);
    [guild.high, guild.champion, guild.staff] = ['High', 'Champion', 'Staff'].map((name) =>
      guild.addRole(name),
    );
    await world.configure(guild, 'voltage', {
      winner_count: 2,
      ignored_role_ids: [guild.staff.id],
    });
    await world.configure(guild, 'rewards', {
      leaderboard_channel_id: guild.board.id,
      high_voltage_role_id: guild.high.id,
      champion_role_id: guild.champion.id,
    });
    return guild;
  }

  test('one message and two roles follow the board, and staff never hold the champion role', async () => {
    const guild = await live();
    const { alice, bob, carol } = guild;
    alice.gains(guild.staff);
    await world.chat([alice, 3], [bob, 2], [carol, 1]);
    await world.pass(MINUTE);
    expect([holders(guild, guild.high), holders(guild, guild.champion)]).toEqual([
      ['alice', 'bob'],
      ['bob'],
    ]);

    await world.configure(guild, 'voltage', { ignored_roles_earn: false });
    await world.chat([alice, 1]);
    expect([holders(guild, guild.high), await world.voltage(alice)]).toEqual([
      ['bob', 'carol'],
      30,
    ]);

    bob.leaves();
    await world.pass(MINUTE);
    const messages = guild.botMessagesIn(guild.board);
    expect([messages.length, messages[0].embeds[0].description]).toEqual([
      1,
      '🥇 **carol** · 10 ⚡',
    ]);
    expect(holders(guild, guild.champion)).toEqual(['carol']);
    const { winners } = await guild.api.ok('POST', 'rewards/distributions', {});
    expect(winners.map(({ user_id }) => user_id)).toEqual([carol.id]);
  });

  test('the message comes back when deleted, moves with its setting, and shows names as text', async () => {
    const guild = await live();
    guild.deleteMessage(guild.botMessagesIn(guild.board)[0]);
    guild.alice.isRenamed('@everyone');
    guild.bob.isRenamed('**x** [a](b)');
    await world.chat([guild.alice, 2], [guild.bob, 1]);
    await world.pass(MINUTE);
    const [message] = guild.botMessagesIn(guild.board);
    expect(message.embeds[0].description).toBe(
      '🥇 **@\u200beveryone** · 20 ⚡\n🥈 **\\*\\*x\\*\\* \\[a\\](b)** · 10 ⚡',
    );
    expect(message.pings).toEqual([]);

    await world.configure(guild, 'rewards', {
      leaderboard_channel_id: guild.news.id,
      high_voltage_role_id: null,
    });
    expect([
      guild.botMessagesIn(guild.board).length,
      guild.botMessagesIn(guild.news).length,
      holders(guild, guild.high),
    ]).toEqual([0, 1, []]);
  });

  test('the tag scan bans and unbans every 15 minutes, and leaves the unknown and the hand-banned alone', async () => {
    const guild = await live(['alice', 'bob', 'carol', 'dave']);
    const { owner, alice, bob, carol, dave } = guild;
    await world.configure(guild, 'voltage', { winner_count: 10 });
    expect((await owner.runs('/rewards scantag')).text).toContain('This server has no server tag');
    const mystery = guild.addMember(world.discord.addUser('mystery', { tagGuildId: undefined }));
    carol.wearsTagOf(guild);
    dave.wearsTagOf(guild);
    await world.chat([alice, 1], [bob, 1], [carol, 1], [dave, 1], [mystery, 1]);
    await world.pass(MINUTE);
    await owner.runs('/rewards ban', { member: dave, reason: 'By hand' });
    guild.edit({ features: ['GUILD_TAGS'] });

    await world.pass(15 * MINUTE);
    expect(await board(guild)).toEqual(['carol', 'mystery']);
    const notices = guild.botMessagesIn(guild.general).filter(({ pings }) => pings.length > 0);
    expect(notices.map(({ pings }) => pings)).toEqual([[alice.id], [bob.id]]);
    expect(notices[0].text).toMatch(/How to earn voltage.*Wear this server's tag/s);
    expect((await owner.runs('/rewards bans')).text).toContain(`🔴 [AUTO] <@${alice.id}>`);

    alice.wearsTagOf(guild);
    await world.settle();
    const report = await owner.runs('/rewards scantag');
    expect(report.text).toMatch(/Bans placed\n0\nBans lifted\n1/);
    expect((await owner.presses(report, 'Unbanned')).text).toContain(`<@${alice.id}>`);
    expect((await owner.presses(report, 'Banned')).text).toContain('Nobody');

    expect((await owner.runs('/rewards tagscan', { state: 'off' })).text).toContain(
      '1 automatic ban lifted',
    );
    expect(await board(guild)).toEqual(['alice', 'bob', 'carol', 'mystery']);
    expect((await guild.api.post('rewards/tag-scans')).body.detail).toContain(
      'The tag scan is off',
    );
    await owner.runs('/rewards tagscan', { state: 'on' });
    await world.settle();
    expect((await guild.api.ok('POST', 'rewards/tag-scans', {})).banned).toEqual([bob.id]);
  });
});
