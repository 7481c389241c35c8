import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { watchCalls } from '../harness/calls.js';
import { caseLines, hoursMuted, said, staffedGuild } from '../harness/moderation.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();
const casesOf = (guild) => caseLines(world, guild);
const withdraw = (guild, id) => guild.api.ok('POST', `moderation/cases/${id}/withdrawal`, {});
const mute = ({ mod }, user, duration) => said(mod, '/moderation mute', { user, duration });
const timeOutByHand = (person, ms) => person.isTimedOutUntil(world.clock.after(ms).toISOString());

describe('mutes', () => {
  test('a shorter mute shortens nothing, by command, API or escalation', async () => {
    const guild = await staffedGuild(world, { escalations: [{ threshold: 1, action: 'mute' }] });
    const { alice, bob, mod } = guild;
    await mute(guild, alice, '2d');
    timeOutByHand(bob, 2 * DAY);
    for (const user of [alice, bob]) {
      expect(await mute(guild, user, '3h')).toContain('A longer mute stays');
      await guild.api.ok('POST', 'moderation/mutes', { user_id: user.id, duration_seconds: 7200 });
      await mod.runs('/moderation warn', { user });
      await world.settle();
      expect(hoursMuted(world, user)).toBe(48);
      const end = Math.floor(Date.parse(user.timedOutUntil) / 1000);
      expect(user.directMessages.at(-1).text).toContain(`This ends <t:${end}`);
    }
    await world.pass(4 * HOUR);
    expect([alice, bob].map((user) => hoursMuted(world, user))).toEqual([44, 44]);
    expect((await casesOf(guild)).filter((line) => line.endsWith('mute active'))).toEqual([
      '1 mute active',
    ]);
  });

  test.each([
    ['the longer, given first', ['2d', '3h'], 1, 3, ['1 mute withdrawn', '2 mute active']],
    ['the shorter, given last', ['2d', '3h'], 2, 48, ['1 mute active', '2 mute withdrawn']],
    ['the longer, given last', ['3h', '2d'], 2, 3, ['1 mute active', '2 mute withdrawn']],
  ])('withdrawing %s leaves the other in force', async (_, durations, id, hours, cases) => {
    const guild = await staffedGuild(world);
    for (const duration of durations) await mute(guild, guild.alice, duration);
    await withdraw(guild, id);
    expect([hoursMuted(world, guild.alice), await casesOf(guild)]).toEqual([hours, cases]);
    await withdraw(guild, 3 - id);
    expect(guild.alice.isTimedOut).toBe(false);
  });

  test('an unmute, or withdrawing them all, ends every mute', async () => {
    const guild = await staffedGuild(world);
    const { alice, bob, mod, admin } = guild;
    for (const user of [alice, bob])
      for (const duration of ['3h', '2d', '5h']) await mute(guild, user, duration);
    await mod.runs('/moderation unmute', { user: alice });
    await admin.runs('/moderation case withdraw', { case_type: 'mutes' });
    expect([alice.isTimedOut, bob.isTimedOut]).toEqual([false, false]);
    expect((await casesOf(guild)).filter((line) => line.endsWith('active'))).toEqual([]);
  });

  test('a withdrawal leaves a timeout that was set by hand, before or after', async () => {
    const guild = await staffedGuild(world);
    const { alice, bob } = guild;
    timeOutByHand(alice, 5 * HOUR);
    for (const user of [alice, bob]) await mute(guild, user, '1d');
    timeOutByHand(bob, 3 * DAY);
    for (const id of [1, 2]) await withdraw(guild, id);
    expect([alice, bob].map((user) => hoursMuted(world, user))).toEqual([5, 72]);
  });

  test('a mute that was lifted by hand neither covers a new one nor comes back', async () => {
    const guild = await staffedGuild(world);
    await mute(guild, guild.alice, '2d');
    guild.alice.isTimedOutUntil(null);
    expect(await mute(guild, guild.alice, '3h')).not.toContain('longer');
    expect(hoursMuted(world, guild.alice)).toBe(3);
    expect(await casesOf(guild)).toEqual(['1 mute lifted', '2 mute active']);
  });
});

describe('bans', () => {
  test('no temporary or soft ban cuts a longer one short', async () => {
    const guild = await staffedGuild(world, {
      escalations: [{ threshold: 1, action: 'ban', duration_seconds: 600 }],
    });
    const { admin, alice, bob, peer } = guild;
    await admin.runs('/moderation ban temp', { user: alice, duration: '7d' });
    await admin.runs('/moderation ban permanent', { user: bob });
    guild.ban(peer.user);
    for (const user of [alice, bob, peer]) {
      expect(await said(admin, '/moderation ban temp', { user, duration: '1h' })).toContain(
        user === alice ? 'withdraw case #1 first' : 'banned already',
      );
      expect(await said(admin, '/moderation ban soft', { user })).toContain('banned already');
      await admin.runs('/moderation warn', { user });
    }
    await world.pass(MINUTE);
    await world.pass(DAY);
    expect(guild.bans.size).toBe(3);
  });

  test('withdrawing the ban that replaced a shorter one leaves that to run out', async () => {
    const guild = await staffedGuild(world);
    const { admin, alice } = guild;
    await admin.runs('/moderation ban temp', { user: alice, duration: '1d' });
    await admin.runs('/moderation ban temp', { user: alice, duration: '7d' });
    await withdraw(guild, 2);
    await world.pass(HOUR);
    expect(guild.bans.size).toBe(1);
    await world.pass(DAY);
    expect(guild.bans.size).toBe(0);
    expect(await casesOf(guild)).toEqual(['1 temp_ban expired', '2 temp_ban withdrawn']);
  });

  test('a ban by hand opens a case, which an unban by hand or a withdrawal ends', async () => {
    const guild = await staffedGuild(world);
    const { alice, bob, mod } = guild;
    for (const { user } of [alice, bob]) guild.ban(user, `**raid** ${'x'.repeat(500)}`);
    expect(await casesOf(guild)).toEqual(['1 ban active', '2 ban active']);
    expect(await said(mod, '/moderation case view', { case_id: 1 })).toMatch(
      /\\\*\\\*raid.*By\nSomeone in Discord/s,
    );
    guild.unban(alice.user);
    await world.settle();
    expect(guild.botMessagesIn(guild.log).at(-1).text).toMatch(/Ban lifted.*Someone in Discord/s);
    await withdraw(guild, 2);
    await world.pass(MINUTE);
    expect([await casesOf(guild), guild.bans.size]).toEqual([
      ['1 ban lifted', '2 ban withdrawn'],
      0,
    ]);
  });

  test("the bot's own ban costs no further call, nor does a ban where moderation is off", async () => {
    const [guild, other] = [await staffedGuild(world), await world.guild()];
    await world.configure(other, 'moderation', { enabled: false });
    const calls = watchCalls(world);
    await guild.admin.runs('/moderation ban permanent', { user: guild.alice });
    other.ban(other.alice.user);
    await world.pass(MINUTE);
    expect(calls.map(({ route }) => route).filter((route) => route.includes('/bans'))).toEqual([
      'PUT /guilds/:guild/bans/:user',
    ]);
  });

  test('an unban that no session saw is found in the list of bans', async () => {
    const guild = await staffedGuild(world);
    const { admin, alice, bob, peer } = guild;
    for (const user of [alice, bob, peer])
      await admin.runs('/moderation ban temp', { user, duration: '1d' });
    await world.pass(MINUTE);
    guild.goesDown();
    guild.unban(alice.user);
    guild.unban(bob.user);
    guild.ban(bob.user, 'for good');
    guild.comesBack();
    expect(await casesOf(guild)).toEqual([
      '1 temp_ban lifted',
      '2 temp_ban lifted',
      '3 temp_ban active',
      '4 ban active',
    ]);
    await world.pass(2 * DAY);
    expect([...guild.bans.keys()]).toEqual([bob.id]);
  });
});
