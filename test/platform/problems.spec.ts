import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MessengerService, MINUTE, SECOND } from '../../src/platform/index.js';
import { problemsOf, refusedAmong, watchCalls } from '../harness/calls.js';
import { guildWith, posted, times } from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const hide = (guild, channel) => guild.overwrite(channel, guild.bot, { deny: Can.ViewChannel });
const open = (guild, channel) => guild.overwrite(channel, guild.bot, {});
const shown = (guild, channel) =>
  guild.botMessagesIn(channel).filter(({ isPrivate }) => !isPrivate);

async function withNews(settings = (news) => ({ announcement_channel_id: news.id })) {
  const guild = await world.guild();
  guild.news = guild.addChannel('weekly_news');
  await world.configure(guild, 'rewards', settings(guild.news));
  await world.chat([guild.alice, 1]);
  return guild;
}

async function distribute(guild) {
  await world.settle();
  await guild.api.ok('POST', 'rewards/distributions', {});
  await world.settle();
}

describe('work that Discord would refuse', () => {
  test('costs no call, is one problem by name, and is delivered when the channel opens', async () => {
    const guild = await withNews((news) => ({
      announcement_channel_id: news.id,
      leaderboard_channel_id: news.id,
    }));
    hide(guild, guild.news);
    await world.settle();
    const calls = watchCalls(world);
    for (let round = 0; round < 3; round += 1) await world.chat([guild.bob, 1]);
    await distribute(guild);

    expect(refusedAmong(calls)).toEqual([]);
    const [problem, ...others] = await problemsOf(guild);
    expect(others).toEqual([]);
    for (const part of ['cannot see #weekly_news', "winners' announcement", 'live leaderboard'])
      expect(problem.message).toContain(part);
    expect(problem.message).not.toContain(guild.news.id);
    expect((await guild.owner.runs('/diagnose')).text).toContain('#weekly\\_news');

    open(guild, guild.news);
    await world.settle();
    expect(shown(guild, guild.news).map(({ text }) => text)).toEqual([
      expect.stringContaining('Nobody has earned'),
      expect.stringContaining('bob'),
    ]);
    expect(await problemsOf(guild)).toEqual([]);
  });

  test("the winners' announcement follows the admin's choice of another channel", async () => {
    const guild = await withNews();
    guild.deleteChannel(guild.news);
    await distribute(guild);
    expect(await problemsOf(guild)).toMatchObject([
      { code: 'channel_missing', message: expect.stringContaining('#weekly_news was deleted') },
    ]);

    await world.configure(guild, 'rewards', { announcement_channel_id: guild.general.id });
    expect(shown(guild, guild.general).at(-1).text).toContain('alice');
    expect(await problemsOf(guild)).toEqual([]);
  });

  test('an announcement that is over a week late is dropped', async () => {
    const guild = await withNews();
    hide(guild, guild.news);
    await distribute(guild);
    await world.pass(8 * DAY);
    open(guild, guild.news);
    await world.settle();
    expect([shown(guild, guild.news), await problemsOf(guild)]).toEqual([[], []]);
  });

  test('a problem goes when the setting that caused it does', async () => {
    const guild = await withNews(() => ({}));
    await world.configure(guild, 'points', { audit_channel_id: guild.news.id });
    guild.deleteChannel(guild.news);
    await world.settle();
    await world.credit(guild.alice, '1');
    await world.pass(2 * HOUR);
    expect(await problemsOf(guild)).toMatchObject([
      { message: expect.stringContaining('An entry of the points log was lost.') },
    ]);

    await world.configure(guild, 'points', { audit_channel_id: null });
    expect(await problemsOf(guild)).toEqual([]);
  });

  test("of a member's late level-ups only the last is posted, and old ones lapse", async () => {
    const guild = await world.guild();
    const { alice, bob, general } = guild;
    const xp = { min_xp: 300, max_xp: 300 };
    await world.configure(guild, 'leveling', { enabled: true, ...xp });
    guild.overwrite(general, guild.bot, { deny: Can.SendMessages });
    await world.chat([bob, 1]);
    await world.pass(20 * MINUTE);
    for (let round = 0; round < 3; round += 1) await world.chat([alice, 1]);

    open(guild, general);
    await world.settle();
    expect(shown(guild, general).map(({ text }) => text)).toEqual([
      expect.stringMatching(new RegExp(`${alice.id}.*\\b4\\b`)),
    ]);
  });

  test('a temporary ban is lifted as soon as the bot may ban again', async () => {
    const guild = await world.guild();
    const { permissions } = guild.botRole;
    for (const user of [guild.alice, guild.bob])
      await guild.owner.runs('/moderation ban temp', { user, duration: '1h' });
    guild.editRole(guild.botRole, { permissions: permissions & ~Can.BanMembers });
    await world.settle();
    const calls = watchCalls(world);
    await world.pass(2 * HOUR);
    expect([refusedAmong(calls), guild.bans.size]).toEqual([[], 2]);
    expect(await problemsOf(guild)).toMatchObject([
      { code: 'unban_refused', message: expect.stringContaining('ban of alice') },
    ]);

    guild.editRole(guild.botRole, { permissions });
    await world.settle();
    expect([guild.bans.size, await problemsOf(guild)]).toEqual([0, []]);
  });

  test('a failure for good is shown until the same kind of work succeeds', async () => {
    const guild = await world.guild();
    const post = async () => {
      await world
        .get(MessengerService)
        .post(world.ctx(guild), guild.general.id, { content: 'News' });
      await world.settle();
    };
    world.discord.rest.failNext('POST /channels/:channel/messages', 400);
    await post();
    expect(await problemsOf(guild)).toMatchObject([{ code: 'delivery_failed' }]);
    await post();
    expect(await problemsOf(guild)).toEqual([]);
  });

  test('where uploads are limited, messages go out without their files after one refusal', async () => {
    const guild = await world.guild();
    guild.uploadsLimited = true;
    const calls = watchCalls(world);
    const message = { content: 'Report', files: [{ name: 'a.txt', data: Buffer.from('a') }] };
    for (let count = 0; count < 3; count += 1)
      await world.get(MessengerService).post(world.ctx(guild), guild.general.id, message);
    await world.settle();

    expect(shown(guild, guild.general).map(({ content }) => content)).toEqual(
      times(3, () => 'Report\n-# Discord did not take a.txt.'),
    );
    expect(refusedAmong(calls)).toHaveLength(1);
    expect(await problemsOf(guild)).toMatchObject([{ code: 'uploads_limited' }]);
  });

  test("one refusal for the owner's missing two-factor sign-in speaks for every server", async () => {
    const guilds = [];
    const calls = watchCalls(world);
    for (let count = 0; count < 3; count += 1) {
      const guild = await world.guild();
      guild.requiresTwoFactor();
      guild.gold = guild.addRole('Gold');
      await world.configure(guild, 'rewards', { first_place_role_id: guild.gold.id });
      await world.chat([guild.alice, 1]);
      await distribute(guild);
      guilds.push(guild);
    }
    const holders = () => guilds.map(({ alice, gold }) => alice.has(gold));
    expect(refusedAmong(calls)).toHaveLength(1);
    expect(await problemsOf(guilds[2])).toMatchObject([{ code: 'two_factor_required' }]);

    guilds[0].requiresTwoFactor(false);
    await world.settle();
    expect(holders()).toEqual([true, false, false]);
    world.discord.ownerHasTwoFactor = true;
    await world.pass(61 * MINUTE);
    expect([holders(), await problemsOf(guilds[2])]).toEqual([[true, true, true], []]);
  });
});

describe('a channel that is partly closed', () => {
  test('lets a message through as soon as it can go, while another still waits', async () => {
    const guild = await world.guild();
    const { general, bot } = guild;
    guild.overwrite(general, bot, { deny: Can.SendMessages | Can.SendPolls });
    const poll = { question: { text: 'Well?' }, answers: [{ poll_media: { text: 'Yes' } }] };
    for (const message of [{ content: 'Plain' }, { poll }]) {
      await world.settle();
      await world.get(MessengerService).post(world.ctx(guild), general.id, message);
    }
    await world.settle();
    guild.overwrite(general, bot, { deny: Can.SendPolls });
    await world.settle();
    expect(shown(guild, general).map(({ content }) => content)).toEqual(['Plain']);
    expect(await problemsOf(guild)).toMatchObject([
      { message: expect.stringContaining('lacks Create Polls') },
    ]);
  });

  test("refuses a command's announcement, and holds a program's panel until it can be posted", async () => {
    const guild = await guildWith(world, '10');
    const channel = guild.addChannel('old', {
      type: ChannelType.PublicThread,
      parent: guild.general,
    });
    guild.archive(channel, { locked: true });
    await world.settle();
    const announced = await guild.owner.runs('/moderation announce', { channel, message: 'Hi' });
    expect(announced.text).toContain('is locked');
    const duel = { challenger_id: guild.alice.id, stake: '10', channel_id: channel.id };
    await guild.api.ok('POST', 'duels', duel);
    await world.settle();
    expect(await problemsOf(guild)).toHaveLength(1);
    guild.unarchive(channel);
    await world.settle();
    expect(shown(guild, channel)).toHaveLength(1);
  });

  test("names Connect where a voice channel's history cannot be read", async () => {
    const guild = await world.guild();
    const voice = guild.addVoiceChannel('Lounge');
    guild.overwrite(voice, guild.bot, { deny: Can.Connect });
    await world.settle();
    const calls = watchCalls(world);
    const { text } = await guild.owner.runs('/moderation clearmessage', { amount: 3 }, voice);
    expect([text, refusedAmong(calls)]).toEqual([expect.stringContaining('lacks Connect'), []]);
  });
});

test('a member who keeps asking for what Discord refuses draws one refusal a minute', async () => {
  const guild = await world.guild();
  const home = guild.addChannel('Tickets', { type: ChannelType.GuildCategory });
  const staff = guild.addRole('Staff');
  await world.configure(guild, 'tickets', {
    staff_role_ids: [staff.id],
    discord_category_id: home.id,
  });
  await guild.api.ok('POST', 'ticket-categories', { name: 'General' });
  world.discord.ownerHasTwoFactor = false;
  guild.requiresTwoFactor();
  await world.settle();
  const calls = watchCalls(world);
  for (let count = 0; count < 4; count += 1)
    expect((await guild.alice.runs('/newticket')).text).toContain('two-factor');
  await world.pass(10 * SECOND);
  expect(refusedAmong(calls)).toHaveLength(1);
  expect(await problemsOf(guild)).toMatchObject([
    {
      code: 'two_factor_required',
      message: expect.stringContaining('A ticket could not be opened.'),
    },
  ]);

  world.discord.ownerHasTwoFactor = true;
  await world.pass(MINUTE);
  expect((await guild.alice.runs('/newticket')).text).toContain('is open');
});

describe('a command whose panel cannot be posted', () => {
  const places = {
    'a hidden channel': (guild) => {
      const channel = guild.addChannel('lounge');
      hide(guild, channel);
      return [channel, 'cannot see'];
    },
    'a channel without Embed Links': (guild) => {
      const channel = guild.addChannel('plain');
      guild.overwrite(channel, guild.bot, { deny: Can.EmbedLinks });
      return [channel, 'lacks Embed Links'];
    },
    'a private thread': (guild) => {
      const parent = guild.general;
      const thread = guild.addChannel('friends', { type: ChannelType.PrivateThread, parent });
      thread.memberIds = new Set([guild.alice.id, guild.owner.id]);
      return [thread, 'Mention the bot'];
    },
  };

  test.each(Object.keys(places))('is refused in %s, and takes no stake', async (place) => {
    const guild = await guildWith(world, '10');
    const [channel, why] = places[place](guild);
    await world.settle();
    const calls = watchCalls(world);
    const raffle = { name: 'Prize', points: '1', winners: 1, duration: '2' };

    expect((await guild.alice.runs('/duel challenge', { bet: '10' }, channel)).text).toContain(why);
    expect((await guild.owner.runs('/raffle create', raffle, channel)).text).toContain(why);
    expect((await guild.owner.runs('/shop panel', {}, channel)).text).toContain(why);
    await world.settle();
    expect([await world.balance(guild.alice), refusedAmong(calls)]).toEqual(['10.00', []]);
    expect((await guild.api.ok('GET', 'raffles')).data).toEqual([]);
  });
});

describe('a panel', () => {
  async function withShop(channelOf = (guild) => guild.general) {
    const guild = await world.guild();
    guild.room = channelOf(guild);
    await world.settle();
    await guild.owner.runs('/shop add', { name: 'Hat', price: '1' });
    await guild.owner.runs('/shop panel', {}, guild.room);
    guild.panel = () => posted(world, guild, 'Hat', guild.room);
    await guild.panel();
    return guild;
  }
  const inThread = (guild) =>
    guild.addChannel('market', { type: ChannelType.PublicThread, parent: guild.general });

  test('comes back when it is deleted, and is reported when that keeps happening', async () => {
    const guild = await withShop();
    await guild.owner.runs('/moderation clearmessage', { amount: 20 });
    for (let count = 0; count < 2; count += 1) guild.deleteMessage(await guild.panel());
    await world.settle();
    expect(shown(guild, guild.general)).toEqual([]);
    expect(await problemsOf(guild)).toMatchObject([
      { code: 'panel_deleted', message: expect.stringContaining("The shop's panel") },
    ]);

    await guild.owner.runs('/shop add', { name: 'Scarf', price: '1' });
    await guild.panel();
    expect(await problemsOf(guild)).toEqual([]);
  });

  test('that was deleted during a gap comes back once the server is in use', async () => {
    const guild = await withShop();
    const panel = await guild.panel();
    await world.stop();
    world.discord.gateway.invalidate();
    guild.deleteMessage(panel);
    await world.start();
    const calls = watchCalls(world);
    await world.pass(20 * MINUTE);
    expect(calls.filter(({ guildId }) => guildId === guild.id)).toEqual([]);

    guild.alice.says('Where is the shop?');
    await world.pass(20 * MINUTE);
    expect(await guild.panel()).not.toBe(panel);
  });

  test('reopens its archived thread, and reports a locked one until it is unlocked', async () => {
    const guild = await withShop(inThread);
    const calls = watchCalls(world);
    guild.archive(guild.room);
    await world.settle();
    expect(guild.room.isArchived).toBe(false);

    guild.archive(guild.room, { locked: true });
    await world.settle();
    await guild.owner.runs('/shop add', { name: 'Scarf', price: '1' });
    await world.pass(30 * SECOND);
    expect(await problemsOf(guild)).toMatchObject([
      { message: expect.stringContaining('The thread "market" is locked.') },
    ]);

    guild.unarchive(guild.room);
    expect((await guild.panel()).text).toContain('Scarf');
    expect([await problemsOf(guild), refusedAmong(calls)]).toEqual([[], []]);
  });

  test('whose channel is deleted is reported until it is posted elsewhere', async () => {
    const guild = await withShop((own) => own.addChannel('market'));
    guild.deleteChannel(guild.room);
    await world.settle();
    expect(await problemsOf(guild)).toMatchObject([{ code: 'channel_missing' }]);

    await guild.owner.runs('/shop panel');
    await world.settle();
    expect(await problemsOf(guild)).toEqual([]);
  });

  test("is reported when its thread's channel is deleted", async () => {
    const guild = await withShop((own) => {
      own.forum = own.addChannel('forum', { type: ChannelType.GuildForum });
      return own.addChannel('market', { type: ChannelType.PublicThread, parent: own.forum });
    });
    guild.deleteChannel(guild.forum);
    await world.settle();
    expect(await problemsOf(guild)).toMatchObject([{ code: 'channel_missing' }]);
  });

  test('where the bot may no longer write is reported without a call', async () => {
    const guild = await withShop();
    guild.overwrite(guild.general, guild.bot, { deny: Can.SendMessages });
    await world.settle();
    const calls = watchCalls(world);
    await guild.owner.runs('/shop add', { name: 'Scarf', price: '1' });
    await world.settle();
    expect(refusedAmong(calls)).toEqual([]);
    expect(await problemsOf(guild)).toMatchObject([
      { message: expect.stringContaining('lacks Send Messages in #general') },
    ]);
  });

  test('of a duel in a deleted thread is no problem once the duel is over', async () => {
    const guild = await guildWith(world, '10');
    const thread = inThread(guild);
    await guild.alice.runs('/duel challenge', { bet: '10' }, thread);
    await world.settle();
    guild.deleteChannel(thread);
    await world.pass(2 * HOUR);
    expect([await world.balance(guild.alice), await problemsOf(guild)]).toEqual(['10.00', []]);
  });

  test('of a raffle that ends out of sight shows the result once the bot is let back in', async () => {
    const guild = await guildWith(world, '10');
    await guild.owner.runs('/raffle create', {
      name: 'Cake',
      points: '1',
      winners: 1,
      duration: '2',
    });
    const panel = await posted(world, guild, 'Raffle ID');
    await guild.alice.presses(panel, 'Enter Raffle');
    await world.settle();
    hide(guild, guild.general);
    await world.pass(3 * HOUR);
    open(guild, guild.general);
    await world.settle();

    expect(panel.buttons).not.toContain('Enter Raffle');
    expect(shown(guild, guild.general).at(-1).text).toContain('has ended');
  });
});
