import { ChannelType as Kind, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, onTestFinished, test } from 'vitest';
import { missingPermissions } from '../../src/sandbox/discord/api-error.js';
import { permissionsOf } from '../../src/sandbox/discord/permissions.js';
import { refusedAmong, watchCalls } from '../harness/calls.js';
import { said, staffedGuild } from '../harness/moderation.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const WAYS = [
  'SendMessages',
  'SendMessagesInThreads',
  'CreatePublicThreads',
  'CreatePrivateThreads',
  'AddReactions',
  'UseApplicationCommands',
  'SendPolls',
];
const CREATING_THREADS = Can.CreatePublicThreads | Can.CreatePrivateThreads;

const waysOf = (person, channel) =>
  WAYS.filter((way) => permissionsOf(person.guild, person, channel) & Can[way]);
const overwritesOf = ({ overwrites }) => Object.fromEntries(overwrites.map((one) => [one.id, one]));
const grant = (guild, role, bits) => guild.editRole(role, { permissions: role.permissions | bits });
const lock = ({ mod }, channel) => said(mod, '/moderation channel lock', { channel });
const unlock = ({ mod }, channel) => said(mod, '/moderation channel unlock', { channel });

describe('channels', () => {
  test('what an admin denies during a lock outlasts a lockdown and the unlock', async () => {
    const guild = await staffedGuild(world);
    const { alice, bob, mod, admin, modRole } = guild;
    const channel = guild.addChannel('debate');
    guild.overwrite(channel, bob, { allow: Can.SendMessages });
    await world.settle();
    await lock(guild, channel);
    for (const target of [bob, modRole])
      guild.overwrite(channel, target, { deny: Can.SendMessages });
    await world.settle();

    await admin.runs('/moderation lockdown activate');
    await admin.runs('/moderation lockdown remove');
    await admin.runs('/moderation channel unlock', { channel });
    const writers = [alice, bob, mod].filter((one) =>
      waysOf(one, channel).includes('SendMessages'),
    );
    expect(writers.map(({ id }) => id)).toEqual([alice.id]);
  });

  test.each(['lock', 'lockdown'])(
    'a %s closes every way to write in every kind of channel',
    async (how) => {
      const guild = await staffedGuild(world);
      const { alice, bob, mod, admin } = guild;
      grant(guild, guild.roles.get(guild.id), CREATING_THREADS);
      const boosters = guild.addRole('Boosters', { managed: true });
      alice.gains(boosters);
      const everyWay = WAYS.reduce((all, way) => all | Can[way], 0n);
      const channel = (name, type, ...overwrites) => {
        const made = guild.addChannel(name, { type });
        for (const [target, bits] of overwrites) guild.overwrite(made, target, bits);
        return made;
      };
      const kinds = ['Text', 'Announcement', 'Voice', 'StageVoice', 'Forum', 'Media'];
      const channels = [
        ...kinds.map((kind) => channel(kind, Kind[`Guild${kind}`], [bob, { allow: everyWay }])),
        channel('replies-only', Kind.GuildText, [guild, { deny: Can.SendMessages }]),
        channel(
          'bobs-blog',
          Kind.GuildText,
          [guild, { deny: everyWay }],
          [bob, { allow: Can.SendMessages }],
        ),
        channel(
          'boosters',
          Kind.GuildText,
          [guild, { deny: Can.ViewChannel }],
          ...[boosters, guild.modRole, guild.botRole].map((role) => [
            role,
            { allow: Can.ViewChannel },
          ]),
        ),
      ];
      const before = channels.map(overwritesOf);
      await world.settle();

      if (how === 'lock') for (const one of channels) await lock(guild, one);
      else
        expect(await said(admin, '/moderation lockdown activate')).toMatch(/11 channels locked\.$/);
      expect(channels.flatMap((one) => [...waysOf(alice, one), ...waysOf(bob, one)])).toEqual([]);
      for (const staff of [mod, admin])
        expect(waysOf(staff, channels[0])).toEqual([
          'SendMessages',
          'SendMessagesInThreads',
          'UseApplicationCommands',
        ]);
      expect(waysOf(mod, channels[6])).not.toContain('SendMessages');
      await world.settle();

      if (how === 'lock') for (const one of channels) await unlock(guild, one);
      else await admin.runs('/moderation lockdown remove');
      expect(channels.map(overwritesOf)).toEqual(before);
    },
  );

  test('a lock leaves other permissions alone, and an unlock what an admin changed meanwhile', async () => {
    const guild = await staffedGuild(world);
    const { general, bob } = guild;
    guild.overwrite(general, guild, { deny: Can.MentionEveryone | Can.AddReactions });
    guild.overwrite(general, bob, { allow: Can.SendMessages });
    await world.settle();
    await lock(guild, general);
    const { deny } = overwritesOf(general)[guild.id];
    expect([waysOf(guild.alice, general), deny & Can.MentionEveryone]).toEqual([
      [],
      Can.MentionEveryone,
    ]);

    guild.overwrite(general, guild, { deny: deny & ~Can.AddReactions });
    guild.overwrite(general, bob, { deny: Can.SendMessages });
    await unlock(guild, general);
    expect(general.overwrites).toHaveLength(2);
    expect(overwritesOf(general)).toMatchObject({
      [guild.id]: { allow: 0n, deny: Can.MentionEveryone },
      [bob.id]: { allow: 0n, deny: Can.SendMessages },
    });
  });

  test('should Discord refuse over a permission that the lock left alone, that is named', async () => {
    const guild = await world.guild();
    guild.overwrite(guild.general, guild, { deny: Can.MentionEveryone });
    await world.settle();
    const route = world.discord.rest.routes.find(
      (one) => one.route === 'PUT /channels/:channel/permissions/:target',
    );
    const { handle } = route;
    onTestFinished(() => void (route.handle = handle));
    route.handle = (call) => {
      if (call.param('target') === guild.id) throw missingPermissions();
      return handle(call);
    };
    expect(await said(guild.owner, '/moderation channel lock')).toContain(
      'Mention Everyone, which the bot lacks',
    );
    expect(guild.general.overwrites).toHaveLength(1);
  });

  test('what the bot cannot deny is named, and locking again closes it once it can', async () => {
    const guild = await staffedGuild(world);
    const { general, alice } = guild;
    alice.gains(guild.addRole('Regulars', { permissions: Can.CreatePublicThreads }));
    await world.settle();
    expect(await lock(guild, general)).toMatch(
      /partly locked.*still use: Create Public Threads\./s,
    );
    expect((await guild.api.ok('PUT', 'moderation/lockdown')).partly_open).toContainEqual({
      channel_id: general.id,
      left_open: ['Create Public Threads'],
    });
    await guild.api.ok('DELETE', 'moderation/lockdown');

    grant(guild, guild.botRole, CREATING_THREADS);
    await world.settle();
    const calls = watchCalls(world);
    expect((await guild.api.ok('PUT', `moderation/channels/${general.id}/lock`)).left_open).toEqual(
      [],
    );
    expect(calls.filter(({ route }) => route.includes('/permissions/'))).toHaveLength(1);
    expect(waysOf(alice, general)).toEqual([]);
    await unlock(guild, general);
    expect(general.overwrites).toEqual([]);
  });

  test("a lockdown names the channels out of the bot's reach without a call, to those who see them", async () => {
    const guild = await staffedGuild(world);
    const [hidden, guarded, staffRoom] = ['hidden', 'guarded', 'staff'].map((name) =>
      guild.addChannel(name),
    );
    guild.overwrite(hidden, guild.bot, { deny: Can.ViewChannel });
    guild.overwrite(guarded, guild.bot, { deny: Can.ManageRoles });
    for (const target of [guild.modRole, guild.bot])
      guild.overwrite(staffRoom, target, { allow: Can.ViewChannel });
    guild.overwrite(staffRoom, guild, { deny: Can.ViewChannel });
    await world.settle();
    const calls = watchCalls(world);
    const toOwner = await said(guild.owner, '/moderation lockdown activate');
    expect(toOwner).toContain('2 channels locked');
    expect(toOwner).toContain(`<#${hidden.id}> The bot needs View Channels`);
    expect(toOwner).toContain(`<#${guarded.id}> The bot needs Manage Roles`);
    const toAdmin = await said(guild.admin, '/moderation lockdown activate');
    expect(toAdmin).toContain('you cannot see them: 1');
    expect(toAdmin).not.toContain(hidden.id);
    expect(refusedAmong(calls)).toEqual([]);
  });
});

describe('threads', () => {
  async function withThreads(botGains) {
    const guild = await staffedGuild(world);
    grant(guild, guild.botRole, botGains);
    const threads = ['one', 'two'].map((name) =>
      guild.addChannel(name, { type: Kind.PublicThread, parent: guild.general }),
    );
    await world.settle();
    return [guild, ...threads];
  }

  test('one thread is locked and unlocked, and nothing else changes', async () => {
    const [guild, thread, other] = await withThreads(Can.ManageThreads);
    expect(await said(guild.mod, '/moderation channel lock', {}, thread)).toContain('locked');
    await world.settle();
    expect([thread.isLocked, other.isLocked, guild.general.overwrites]).toEqual([
      true,
      undefined,
      [],
    ]);
    expect(guild.botMessagesIn(thread)).toHaveLength(1);
    await unlock(guild, thread);
    expect(thread.isLocked).toBe(false);
  });

  test('an archived thread stays archived, and a lockdown opens none that was locked before', async () => {
    const [guild, thread, other] = await withThreads(Can.ManageThreads);
    guild.archive(thread);
    guild.unarchive(other, { locked: true });
    await world.configure(guild, 'moderation', { lockdown_channel_ids: [thread.id, other.id] });
    await guild.api.ok('PUT', 'moderation/lockdown');
    await world.settle();
    expect(thread).toMatchObject({ isLocked: true, isArchived: true });
    await guild.api.ok('DELETE', 'moderation/lockdown');
    expect([thread, other]).toMatchObject([
      { isLocked: false, isArchived: true },
      { isLocked: true },
    ]);
  });

  test('a bot without Manage Threads says so', async () => {
    const [guild, thread] = await withThreads(0n);
    expect(await lock(guild, thread)).toContain('The bot needs Manage Threads');
    expect((await guild.api.ok('GET', 'moderation/locks')).data).toEqual([]);
  });
});
