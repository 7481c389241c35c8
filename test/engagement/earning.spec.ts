import { ChannelType } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

async function withVoice() {
  const guild = await world.guild();
  guild.lounge = guild.addVoiceChannel('Lounge');
  return guild;
}

test('a message earns 10, at most once in five seconds', async () => {
  const { alice } = await world.guild();
  alice.says('one');
  alice.says('too soon, in the same batch');
  await world.pass(SECOND);
  alice.says('too soon, in a later batch');
  expect(await world.voltage(alice)).toBe(10);

  await world.pass(5 * SECOND);
  alice.says('a reply', undefined, 19);
  expect(await world.voltage(alice)).toBe(20);
});

test('a message that Discord delivers twice earns once, even with no cooldown', async () => {
  const guild = await world.guild();
  await world.configure(guild, 'voltage', { cooldown_seconds: 0 });
  const message = guild.alice.says('once');
  await world.pass(MINUTE);
  guild.emit('MESSAGE_CREATE', guild.messageEvent(message));
  expect(await world.voltage(guild.alice)).toBe(10);
});

test("the cooldown reaches across a cycle's end", async () => {
  const guild = await world.guild();
  await world.configure(guild, 'voltage', { cooldown_seconds: 600 });
  await world.chat([guild.alice, 1]);
  await guild.api.ok('POST', 'rewards/distributions', {});
  await world.chat([guild.alice, 1]);
  expect(await world.voltage(guild.alice)).toBe(0);
});

test('bots, webhooks, system messages and direct messages earn nothing', async () => {
  const guild = await world.guild();
  guild.addMember('robot', { isBot: true }).says('beep');
  guild.publish(guild.draft(guild.general, world.discord.addUser('a webhook')));
  guild.alice.says('', guild.general, 7);
  world.discord.gateway.dispatch(
    'MESSAGE_CREATE',
    guild.draft(guild.general, guild.bob.user).payload(),
    {},
  );
  await world.settle();
  expect((await guild.api.get('voltage/status')).body.total_voltage).toBe(0);
});

test("a reaction earns 2, once for each message, and never on one's own", async () => {
  const { alice, bob } = await world.guild();
  const [first, second] = [alice.says('first'), alice.says('second')];
  alice.reacts(first);
  bob.reacts(first);
  bob.reacts(second);
  expect([await world.voltage(alice), await world.voltage(bob)]).toEqual([10, 2]);

  await world.pass(MINUTE);
  bob.unreacts(first);
  bob.reacts(first, '🎉');
  expect(await world.voltage(bob)).toBe(2);
  bob.reacts(second);
  expect(await world.voltage(bob)).toBe(4);
});

test('voice doubles a message, boosting adds half, and both triple it', async () => {
  const { alice, bob, carol, lounge } = await withVoice();
  alice.joinsVoice(lounge);
  bob.boosts();
  carol.boosts();
  carol.joinsVoice(lounge);
  for (const person of [alice, bob, carol]) person.says('hello');
  expect([
    await world.voltage(alice),
    await world.voltage(bob),
    await world.voltage(carol),
  ]).toEqual([20, 15, 30]);
});

test('tracked channels include their threads, and a category its channels', async () => {
  const guild = await world.guild(['alice', 'bob', 'carol']);
  const category = guild.addChannel('Talk', { type: ChannelType.GuildCategory });
  const forum = guild.addChannel('forum', { type: ChannelType.GuildForum, parent: category });
  const games = guild.addChannel('games');
  await world.configure(guild, 'voltage', { tracked_channel_ids: [category.id, games.id] });

  guild.alice.says(
    'in a post',
    guild.addChannel('post', { type: ChannelType.PublicThread, parent: forum }),
  );
  guild.bob.says(
    'in a thread',
    guild.addChannel('thread', { type: ChannelType.PublicThread, parent: games }),
  );
  guild.carol.says('elsewhere');
  await world.settle();

  const { channels, total_voltage } = await guild.api.ok('GET', 'voltage/status');
  expect(total_voltage).toBe(20);
  expect(channels.map(({ channel_id }) => channel_id).sort()).toEqual([forum.id, games.id]);
});

test('a minute in voice earns 5, and parts of minutes add up', async () => {
  const { alice, bob, lounge } = await withVoice();
  bob.boosts();
  alice.joinsVoice(lounge);
  bob.joinsVoice(lounge);
  for (let part = 0; part < 5; part += 1) await world.pass(37 * SECOND);
  expect([await world.voltage(alice), await world.voltage(bob)]).toEqual([15, 24]);
});

test.each([
  [
    'alone_earns',
    ({ alice, lounge }, robot) => [alice.joinsVoice(lounge), robot.joinsVoice(lounge)],
  ],
  [
    'muted_earns',
    ({ alice, bob, lounge }) => [alice.joinsVoice(lounge, { muted: true }), bob.joinsVoice(lounge)],
  ],
  [
    'deafened_earns',
    ({ alice, bob, lounge }) => [
      alice.joinsVoice(lounge, { deafened: true }),
      bob.joinsVoice(lounge),
    ],
  ],
  [
    'afk_earns',
    (guild) => [
      guild.edit({ afkChannelId: guild.lounge.id }),
      guild.alice.joinsVoice(guild.lounge),
      guild.bob.joinsVoice(guild.lounge),
    ],
  ],
])('such voice time earns only with %s on', async (setting, arrange) => {
  const guild = await withVoice();
  arrange(guild, guild.addMember('robot', { isBot: true }));
  await world.pass(10 * MINUTE);
  expect(await world.voltage(guild.alice)).toBe(0);

  await world.configure(guild, 'voltage', { [setting]: true });
  await world.pass(10 * MINUTE);
  expect(await world.voltage(guild.alice)).toBe(50);
});

test('earning stops at the moment that the other person leaves', async () => {
  const { alice, bob, lounge } = await withVoice();
  alice.joinsVoice(lounge);
  bob.joinsVoice(lounge);
  await world.pass(3 * MINUTE + SECOND);
  bob.leavesVoice();
  await world.pass(HOUR);
  expect(await world.voltage(alice)).toBe(15);
});

test('voice time that nobody observed is not paid', async () => {
  const { alice, bob, lounge } = await withVoice();
  alice.joinsVoice(lounge);
  bob.joinsVoice(lounge);
  await world.pass(2 * MINUTE + SECOND);
  await world.stop();
  world.clock.advance(HOUR);
  await world.start();
  await world.pass(MINUTE);
  expect(await world.voltage(alice)).toBe(15);
});

test("voice time is split at a cycle's end", async () => {
  const guild = await withVoice();
  const { ends_at } = await guild.api.ok('GET', 'voltage/status');
  await world.pass(new Date(Date.parse(ends_at) - 10.5 * MINUTE));
  guild.alice.joinsVoice(guild.lounge);
  guild.bob.joinsVoice(guild.lounge);
  await world.pass(30.75 * MINUTE);

  expect((await guild.api.ok('GET', 'voltage/leaderboard?cycle=1')).data).toMatchObject([
    { voltage: 50 },
    { voltage: 50 },
  ]);
  expect(await world.voltage(guild.alice)).toBe(100);
});

test('ties go to whoever got there first', async () => {
  const guild = await world.guild();
  await world.chat([guild.carol, 1]);
  await world.chat([guild.alice, 1]);
  expect(
    (await guild.api.get('voltage/leaderboard')).body.data.map(({ display_name }) => display_name),
  ).toEqual(['carol', 'alice']);
  expect((await guild.api.get(`voltage/members/${guild.alice.id}`)).body.rank).toBe(2);
});

test('a guild with voltage switched off earns nothing, and is told so', async () => {
  const guild = await world.guild();
  await world.configure(guild, 'voltage', { enabled: false });
  await world.chat([guild.alice, 1]);
  expect((await guild.alice.runs('/voltage leaderboard')).text).toContain(
    'Voltage is switched off',
  );
  expect((await guild.api.get('voltage/status')).body.code).toBe('module_disabled');
  await world.configure(guild, 'voltage', { enabled: true });
  expect(await world.voltage(guild.alice)).toBe(0);
});

test('status, estimate and how agree in Discord and over REST', async () => {
  const guild = await world.guild();
  await world.configure(guild, 'voltage', { message_voltage: 617 });
  await world.chat([guild.alice, 2]);

  expect((await guild.bob.runs('/voltage status')).text).toContain(
    `<#${guild.general.id}> · 1,234 ⚡`,
  );
  expect((await guild.bob.runs('/voltage estimate')).text).toContain(
    '1 day counted, 1,234 ⚡ so far: a pool of about **1.23 points**',
  );
  expect((await guild.bob.runs('/voltage how')).text).toMatch(/A message: 617.*Both: ×3/s);
  expect((await guild.api.get('voltage/estimate')).body).toMatchObject({
    total_voltage: 1234,
    estimated_pool: '1.23',
  });
  expect((await guild.api.get('voltage/how')).body).toMatchObject({
    message_voltage: 617,
    booster_multiplier: 1.5,
  });
});

test('no message text is stored', async () => {
  const guild = await world.guild();
  guild.alice.says(`<@${guild.bot.id}> a very private thought`);
  await world.settle();
  const tables = await world.sql(`select tablename from pg_tables where schemaname = 'public'`);
  for (const { tablename } of tables) {
    expect(
      await world.sql(`select * from ${tablename} t where t::text like '%private thought%'`),
    ).toEqual([]);
  }
});
