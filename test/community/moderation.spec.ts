import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, test, vi } from 'vitest';
import { CasesService } from '../../src/modules/community/moderation/cases/cases.service.js';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { permissionsOf } from '../../src/sandbox/discord/permissions.js';
import { caseLines, said, staffedGuild } from '../harness/moderation.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const BAN = 'PUT /guilds/:guild/bans/:user';
const UNBAN = 'DELETE /guilds/:guild/bans/:user';
const KICK = 'DELETE /guilds/:guild/members/:user';

const staffed = (settings) => staffedGuild(world, settings);
const casesOf = (guild) => caseLines(world, guild);

describe('cases', () => {
  test('a warning is told, logged, published, listed and reworded', async () => {
    const guild = await staffed();
    const { mod, admin, alice } = guild;
    await admin.runs('/modconfig appeallink', { url: 'https://example.com/appeal' });
    const reply = await mod.runs('/moderation warn', { user: alice, reason: '**spam** @everyone' });
    await world.settle();

    expect([reply.isPrivate, reply.text]).toEqual([
      true,
      expect.stringContaining('Case #1 · Warning'),
    ]);
    expect(alice.directMessages.map(({ text, buttons }) => [text, buttons])).toEqual([
      [expect.stringMatching(/warned in Test Server\n> \\\*\\\*spam/), ['Appeal']],
    ]);
    expect(guild.botMessagesIn(guild.log)[0].text).toContain(`By\n<@${mod.id}>`);
    expect(await said(mod, '/moderation warnings', { user: alice })).toContain(
      'Active warnings: 1',
    );
    await mod.runs('/moderation case reason', { case_id: 1, new_reason: 'flooding' });
    const shown = await mod.runs('/moderation case view', { case_id: 1, public: true });
    expect([shown.isPrivate, shown.text]).toEqual([false, expect.stringContaining('flooding')]);
    expect(await said(mod, '/moderation case log')).toContain('**#1** Warning');
    expect(await said(mod, '/moderation case view', { case_id: 2 })).toContain('no case #2');
    expect(await said(alice, '/moderation warn', { user: guild.bob })).toContain('moderators');

    await guild.api.ok('POST', 'moderation/cases/1/withdrawal', {});
    expect(await guild.api.ok('GET', 'moderation/cases/1')).toMatchObject({
      status: 'withdrawn',
      notified: true,
      actor: { type: 'member', id: mod.id },
    });
    const events = await world.sql('select type from events where guild_id = $1 order by id', [
      guild.id,
    ]);
    expect(events.map(({ type }) => type)).toEqual(['case.opened', 'case.updated', 'case.ended']);
  });

  test('nobody acts on themselves, the owner, the bot, an equal or a superior', async () => {
    const guild = await staffed();
    const { mod, admin, peer, owner, bot } = guild;
    const twin = guild.addMember('twin', { roles: [guild.adminRole] });
    for (const user of [mod, owner, bot, peer, admin])
      for (const [command, options] of [['warn'], ['kick'], ['mute', { duration: '1h' }]])
        expect(await said(mod, `/moderation ${command}`, { user, ...options })).toContain(
          'Not on this member',
        );
    for (const [command, options] of [['permanent'], ['soft'], ['temp', { duration: '1h' }]])
      expect(await said(admin, `/moderation ban ${command}`, { user: twin, ...options })).toContain(
        'Not on this member',
      );
    expect((await guild.api.post('moderation/bans', { user_id: owner.id })).status).toBe(403);
    expect(await casesOf(guild)).toEqual([]);

    await owner.runs('/moderation warn', { user: admin });
    expect(await said(admin, '/moderation case withdraw', { case_type: 'all' })).toContain(
      '**#1** stays active',
    );
    expect(await said(admin, '/moderation case reason', { case_id: 1, new_reason: 'x' })).toContain(
      'yourself',
    );
  });

  test('a ban or kick tells the member first, and closed messages stop nothing', async () => {
    const guild = await staffed();
    const { admin, mod, alice, bob, peer } = guild;
    const spam = alice.says('spam');
    await admin.runs('/moderation ban permanent', {
      user: alice,
      reason: 'raid ✨',
      delete_days: 1,
    });
    await admin.runs('/moderation kick', { user: peer });
    bob.closesDirectMessages();
    expect(await said(mod, '/moderation kick', { user: bob })).toContain('Could not be delivered');

    expect(alice.directMessages[0].text).toContain('banned from');
    expect(peer.directMessages[0].text).toContain('kicked from');
    expect(guild.bans.get(alice.id).reason).toMatch(/^raid ✨ · by admin/);
    expect([spam.isDeleted, guild.members.has(bob.id)]).toEqual([true, false]);
  });

  test('someone who has left is banned and unbanned by id', async () => {
    const guild = await staffed();
    const { admin, alice, bob } = guild;
    alice.leaves();
    await admin.runs('/moderation ban permanent', { user: alice });
    expect(await said(admin, '/moderation ban soft', { user: alice })).toContain('banned already');
    expect(guild.bans.has(alice.id)).toBe(true);
    expect(
      await said(admin, '/moderation case withdraw', { case_type: 'mutes', case_id: 1 }),
    ).toContain('another type');
    await admin.runs('/moderation case withdraw', { case_type: 'bans', user: alice });
    guild.ban(bob.user);
    await world.pass(MINUTE);
    await admin.runs('/moderation unban', { user: bob });
    await admin.runs('/moderation ban soft', { user: guild.peer });
    expect([guild.bans.size, guild.members.has(guild.peer.id)]).toEqual([0, false]);
    expect(await casesOf(guild)).toEqual([
      '1 ban withdrawn',
      '2 ban lifted',
      '3 unban completed',
      '4 soft_ban active',
    ]);
  });

  test('what Discord refuses leaves no case, no gap and no message', async () => {
    const guild = await staffed();
    world.discord.rest.failNext(BAN, 403);
    expect(await said(guild.admin, '/moderation ban permanent', { user: guild.alice })).toContain(
      'Discord refused',
    );
    expect(guild.alice.directMessages).toEqual([]);
    guild.bob.gains(guild.addRole('High', { position: 200 }));
    await world.settle();
    expect(await said(guild.owner, '/moderation kick', { user: guild.bob })).toContain(
      "bot's role must be above",
    );
    await guild.mod.runs('/moderation kick', { user: guild.alice });
    expect(await casesOf(guild)).toEqual(['1 kick active']);
  });

  test('an action that is cut short gets its case, if it happened', async () => {
    const guild = await staffed();
    const { admin, alice, bob, peer, mod } = guild;
    // The case's transaction is lost after Discord has acted, as in a crash.
    vi.spyOn(world.get(CasesService), 'open').mockRejectedValueOnce(new Error('crash'));
    await admin.runs('/moderation ban temp', { user: alice, duration: '1d', reason: 'crashed' });
    expect(world.takeErrors()).toHaveLength(1);
    world.discord.rest.failNext(KICK, 500, 500, 500, 500);
    expect(await said(admin, '/moderation kick', { user: bob })).toContain('did not confirm');
    world.discord.rest.failNext(UNBAN, 500, 500, 500, 500);
    await admin.runs('/moderation ban soft', { user: peer });
    expect([await casesOf(guild), guild.bans.size]).toEqual([[], 2]);

    await world.restart();
    await world.pass(MINUTE);
    await world.pass(3 * MINUTE);
    expect(await casesOf(guild)).toEqual(['1 soft_ban active', '2 temp_ban active']);
    expect(await said(mod, '/moderation case view', { case_id: 2 })).toMatch(
      new RegExp(`crashed\nBy\n<@${admin.id}>`),
    );
    expect([[...guild.bans.keys()], bob.directMessages]).toEqual([[alice.id], []]);
  });

  test('a temporary ban ends after downtime and a lapse, but lifts no later ban', async () => {
    const guild = await staffed();
    const { admin, alice, bob, peer } = guild;
    for (const user of [alice, bob, peer])
      await admin.runs('/moderation ban temp', { user, duration: '2h' });
    await admin.runs('/moderation ban permanent', { user: bob });
    guild.unban(peer.user);
    guild.ban(peer.user, 'by hand');
    await world.pass(HOUR);
    expect(guild.bans.size).toBe(3);

    await world.stop();
    world.clock.advance(2 * HOUR);
    await world.start({ GALVAN_DEFAULT_TIER: 'starter' });
    expect([...guild.bans.keys()]).toEqual([bob.id, peer.id]);
    expect(await said(admin, '/moderation case log')).toContain('Pro tier');
    await world.restart();
    expect(await casesOf(guild)).toEqual([
      '1 temp_ban expired',
      '2 temp_ban replaced',
      '3 temp_ban lifted',
      '4 ban active',
      '5 ban active',
    ]);
  });

  test('a mute lasts up to 28 days, and is lifted, withdrawn or runs out', async () => {
    const guild = await staffed();
    const { mod, admin, alice } = guild;
    const mute = (duration) => said(mod, '/moderation mute', { user: alice, duration });
    expect(await mute('29d')).toContain('at most 28 days');
    await mute('28d');
    expect(alice.isTimedOut).toBe(true);
    await mod.runs('/moderation unmute', { user: alice });
    expect(await said(mod, '/moderation unmute', { user: alice })).toContain('not muted');
    await mute('1h');
    await admin.runs('/moderation case withdraw', { case_type: 'mutes' });
    expect(alice.isTimedOut).toBe(false);
    await mute('1m');
    await world.pass(2 * MINUTE);
    expect(await casesOf(guild)).toEqual([
      '1 mute lifted',
      '2 unmute completed',
      '3 mute withdrawn',
      '4 mute expired',
    ]);
  });

  test('warnings at once escalate once, and withdrawn ones do not count', async () => {
    const guild = await staffed();
    const { admin, mod, peer, alice } = guild;
    await admin.runs('/modconfig escalation', { threshold: 2, action: 'mute', duration: '2h' });
    await mod.runs('/moderation warn', { user: alice });
    await admin.runs('/moderation case withdraw', { case_type: 'warnings', case_id: 1 });
    await mod.runs('/moderation warn', { user: alice });
    expect(await casesOf(guild)).toEqual(['1 warn withdrawn', '2 warn active']);

    await Promise.all(
      [mod, peer].map((person) => person.runs('/moderation warn', { user: alice })),
    );
    expect(
      (await casesOf(guild))
        .map((line) => line.split(' ')[1])
        .sort()
        .join(),
    ).toBe('mute,warn,warn,warn,warn');
    expect(Date.parse(alice.timedOutUntil) - world.clock.millis()).toBeGreaterThan(HOUR);
  });

  test('a repeated request opens one case', async () => {
    const guild = await staffed({ dm_notify: false });
    const ban = () =>
      guild.api.post('moderation/bans', { user_id: guild.alice.id }, { 'idempotency-key': 'once' });
    const statuses = (await Promise.all([ban(), ban()])).map(({ status }) => status);
    expect(statuses.sort()).toEqual([201, expect.toBeOneOf([201, 503])]);
    expect((await ban()).headers.get('idempotent-replayed')).toBe('true');
    expect([await casesOf(guild), guild.alice.directMessages]).toEqual([['1 ban active'], []]);
  });
});

describe('channels', () => {
  const overwritesOf = ({ overwrites }) =>
    Object.fromEntries(overwrites.map(({ id, ...rest }) => [id, rest]));

  test('unlock restores the permissions, after two locks and a lockdown', async () => {
    const guild = await staffed();
    const { mod, admin, general, log } = guild;
    const regulars = guild.addRole('Regulars');
    guild.overwrite(general, guild, { allow: Can.AddReactions, deny: Can.Connect });
    guild.overwrite(general, regulars, { allow: Can.SendMessages | Can.AttachFiles });
    const before = overwritesOf(general);
    await world.settle();

    await mod.runs('/moderation channel lock', { reason: 'cool off' });
    await mod.runs('/moderation channel lock', { channel: general }, log);
    guild.alice.gains(regulars);
    const writes = (person) => Boolean(permissionsOf(guild, person, general) & Can.SendMessages);
    expect([guild.alice, guild.bob, mod].map(writes)).toEqual([false, false, true]);
    expect(overwritesOf(general)[regulars.id].allow).toBe(Can.AttachFiles);
    expect(await said(admin, '/moderation lockdown activate')).toContain('2 channels locked');
    expect(await said(mod, '/moderation channel unlock', { channel: log })).toContain(
      'lockdown holds',
    );
    await admin.runs('/moderation lockdown remove');
    expect(log.overwrites).toEqual([]);
    expect(overwritesOf(general)).not.toEqual(before);
    await mod.runs('/moderation channel unlock');
    expect(overwritesOf(general)).toEqual(before);
    await world.settle();
    expect(guild.botMessagesIn(general).map(({ text }) => text)).toEqual([
      expect.stringContaining('cool off'),
    ]);
  });

  test('a lock that is refused is undone, and one that is cut short goes on', async () => {
    const guild = await staffed();
    const lock = `moderation/channels/${guild.general.id}/lock`;
    const PUT = 'PUT /channels/:channel/permissions/:target';
    world.discord.rest.failNext(PUT, undefined, 403);
    expect((await guild.api.put(lock)).body.code).toBe('discord_refused');
    expect(guild.general.overwrites).toEqual([]);
    world.discord.rest.failNext(PUT, undefined, 500, 500, 500, 500);
    expect((await guild.api.put(lock)).body.code).toBe('unconfirmed');
    await world.pass(MINUTE);
    expect(permissionsOf(guild, guild.alice, guild.general) & Can.SendMessages).toBe(0n);
    await guild.api.ok('DELETE', lock);
    expect(guild.general.overwrites).toEqual([]);
  });

  test('clearing copes with one message and old ones, and counts truly', async () => {
    const guild = await staffed();
    const { mod, alice, bob, general } = guild;
    const clear = (options) => said(mod, '/moderation clearmessage', options);
    alice.says('pinned').isPinned = true;
    for (const person of [alice, alice, bob]) person.says('old');
    await world.pass(15 * DAY);
    for (const person of [alice, alice, bob, bob]) person.says('new');

    expect(await clear({ amount: 1 })).toContain('1 message deleted');
    expect(await clear({ amount: 50, user: alice })).toContain('4 messages deleted');
    expect(await clear({ amount: 50 })).toContain('2 messages deleted');
    expect(guild.messagesIn(general).map(({ text }) => text)).toEqual(['pinned']);
    await mod.runs('/moderation channel slowmode', { seconds: 30 });
    expect(general.slowmodeSeconds).toBe(30);
    guild.overwrite(general, guild.bot, { deny: Can.ReadMessageHistory });
    await world.settle();
    expect(await clear({ amount: 5 })).toContain('needs Read Message History');
  });

  test('an embed is built with a preview, and posted only where its author may post', async () => {
    const guild = await staffed();
    const { mod, admin, general } = guild;
    const news = guild.addChannel('news');
    const preview = await mod.runs('/moderation embed');
    const fill = async (button, fields) => mod.submits(await mod.presses(preview, button), fields);
    await fill('Text and colour', { Title: 'Rules', Description: 'One\\nTwo', Colour: '#ff0000' });
    await fill('Author', { Author: 'Staff' });
    await fill('Footer', { Footer: 'Thanks' });
    expect((await fill('Images', { 'Image address': 'nope' })).text).toContain('https://');
    for (const Name of ['Gone', 'Kept']) await fill('Add a field', { Name, Value: 'yes' });
    await mod.submits(await mod.picks(preview, '1. Gone'), { Name: '', Value: '' });
    await mod.picks(preview, news, 'Where');
    expect(preview.text).toContain('Staff\nRules\nOne\nTwo\nKept\nyes\nThanks');
    const { embeds } = preview;
    await mod.presses(preview, 'Send');
    await admin.runs('/moderation announce', { channel: general, message: 'Hi @everyone' });
    await world.settle();
    expect(guild.botMessagesIn(news).map((message) => message.embeds)).toEqual([embeds]);
    expect(guild.botMessagesIn(general)).toMatchObject([
      { text: 'Announcement\nHi @everyone', pings: [] },
    ]);

    guild.overwrite(news, mod, { deny: Can.SendMessages });
    await world.settle();
    expect(await said(mod, '/moderation embed', { title: 'x', channel: news })).toContain(
      'cannot post',
    );
  });
});

describe('the staff', () => {
  test('notes are kept, counted and removed', async () => {
    const { mod, alice } = await staffed();
    await mod.runs('/moderation note add', { user: alice, text: 'Second account?' });
    await mod.runs('/moderation warn', { user: alice });
    expect(await said(mod, '/moderation whois', { user: alice })).toContain(
      'Warning: 1 (1 active)\nNotes\n1',
    );
    const [{ value }] = await mod.types('/moderation note remove', 'note_id', 'second');
    expect(await said(mod, '/moderation note list', { user: alice })).toContain(value);
    await mod.runs('/moderation note remove', { note_id: value });
    expect(await said(mod, '/moderation note list', { user: alice })).toContain('none');
  });

  test('members are recruited and retired, within the rank of whoever does it', async () => {
    const guild = await staffed();
    const { admin, alice, adminRole, modRole, general } = guild;
    const retired = guild.addRole('Retired');
    await world.settle();
    const recruit = (level) =>
      admin.runs('/modconfig recruit', { user: alice, level, public: true });
    expect((await recruit('moderator')).text).toContain('no admin role yet');
    await admin.runs('/modconfig roles', { type: 'admin', role: adminRole });
    await admin.runs('/modconfig roles', { type: 'retired_staff', role: retired });
    expect((await recruit('admin')).text).toContain('not below your own');
    expect((await recruit('moderator')).pings).toEqual([alice.id]);
    expect([...alice.roleIds]).toEqual([modRole.id]);
    expect((await admin.runs('/modconfig fire', { user: alice, public: true })).pings).toEqual([]);
    expect([...alice.roleIds]).toEqual([retired.id]);
    await recruit('moderator');
    expect([...alice.roleIds]).toEqual([modRole.id]);

    await admin.runs('/modconfig removerole', { type: 'moderator', role: modRole });
    await admin.runs('/modconfig logchannel', { channel: general });
    await admin.runs('/modconfig dmnotify', { state: 'off' });
    const shown = await said(admin, '/modconfig show');
    expect(shown).toContain(`Log channel\n<#${general.id}>\nDirect messages\nOff`);
    expect(shown).toContain('Moderator roles\nNone');
  });
});
