import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { CatalogService, kindOf, SECOND, SettingsService } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld({ env: { GALVAN_DEFAULT_TIER: 'starter' } });

const holders = (guild, role) =>
  [...guild.members.values()].filter((person) => person.has(role)).map(({ user }) => user.username);

async function withRole() {
  const guild = await world.guild();
  const role = guild.addRole('Regular');
  await world.settle();
  return { guild, role, ...guild };
}

test('an admin gives one role, and the reason reaches the audit log', async () => {
  const { owner, alice, role } = await withRole();
  await owner.runs('/role add', { user: alice, role, reason: 'helpful' });
  expect(alice.has(role)).toBe(true);
  expect(
    world.discord.rest.callsTo('PUT /guilds/:guild/members/:user/roles/:role').at(-1).reason,
  ).toBe('helpful · by owner');
  expect((await owner.runs('/role add', { user: alice, role })).text).toContain('already');
});

test('no command or setting lets a person hand out a role at or above their own', async () => {
  const { guild, alice, bob } = await withRole();
  const own = guild.addRole('Admin', { position: 10, permissions: Can.Administrator });
  const above = guild.addRole('Above', { position: 20 });
  const thread = guild.addChannel('thread', {
    type: ChannelType.PublicThread,
    parent: guild.general,
  });
  alice.gains(own);
  await world.configure(guild, 'leveling', { enabled: true });

  for (const role of [own, above]) {
    for (const command of [
      ['/role add', { user: bob, role }],
      ['/role everyone', { role }],
      ['/role voice', { role }],
      ['/role thread', { role }, thread],
      ['/xp reward add', { level: 1, role }],
      ['/shop add', { name: 'Rank', price: '1', role }],
    ])
      expect((await alice.runs(...command)).text, command[0]).toContain('not below your own');
  }

  // Nor through a key of hers, or a key that it makes.
  const created = await alice.runs('/apikey create', { name: 'Mine', scopes: '*' });
  const hers = guild.api.as(/gv_[\w-]+/.exec(created.text)[0]);
  const { key } = await hers.ok('POST', 'api-keys', { name: 'Next', scopes: ['*'] });
  for (const api of [hers, hers.as(key)]) {
    const refused = await api.patch('settings/rewards', { first_place_role_id: above.id });
    expect([refused.status, refused.body.detail]).toEqual([
      403,
      expect.stringContaining('not below your own'),
    ]);
  }

  const ctx = { ...world.ctx(guild), actor: { type: 'member', id: alice.id } };
  const handedOut = world.get(CatalogService).declarations.flatMap(({ feature }) =>
    Object.entries(feature.settings.shape)
      .filter(([key, schema]) => kindOf(schema) === 'role' || key === 'open_role_ids')
      .map(([key]) => [feature, { [key]: key.endsWith('s') ? [above.id] : above.id }]),
  );
  expect(handedOut.length).toBeGreaterThan(6);
  for (const [feature, patch] of handedOut)
    await expect(world.get(SettingsService).update(ctx, feature, patch)).rejects.toThrow(
      'not below your own',
    );
});

test('a bulk change shows progress, outlives a restart, and skips bots and leavers', async () => {
  const { guild, owner, role } = await withRole();
  const crowd = Array.from({ length: 10 }, (_, index) => guild.addMember(`member${index}`));
  guild.addMember('robot', { isBot: true });
  guild.alice.gains(role);
  await world.settle();
  expect((await owner.runs('/role everyone', { role, delay: 60_000 })).text).toContain(
    '13 members',
  );
  expect((await owner.runs('/role everyone', { role })).text).toContain('being given out already');
  for (let step = 1; step < 10; step += 1) await world.pass(60 * SECOND);
  const [progress] = guild.botMessagesIn(guild.general);
  expect(progress.text).toContain('10 of 13');

  crowd.at(-1).leaves();
  await world.restart();
  for (let step = 0; step < 3; step += 1) await world.pass(60 * SECOND);
  expect([progress.text, progress.buttons]).toEqual([
    expect.stringMatching(/12 of 13.*\n1 left/),
    [],
  ]);
  expect(holders(guild, role)).toHaveLength(13);
});

test('a bulk change can be cancelled, and stops at a refusal', async () => {
  const { guild, owner, alice, role } = await withRole();
  const reply = await owner.runs('/role everyone', { role, delay: 60_000 });
  await world.settle();
  expect((await alice.presses(guild.botMessagesIn(guild.general)[0], 'Cancel')).text).toContain(
    'for admins',
  );
  await owner.presses(reply, 'Cancel');
  await world.pass(120 * SECOND);
  expect(holders(guild, role)).toEqual(['owner']);

  world.discord.rest.failNext('PUT /guilds/:guild/members/:user/roles/:role', 403);
  const { id } = await guild.api.ok('POST', 'role-changes', {
    role_id: role.id,
    audience: 'everyone',
  });
  await world.settle();
  expect(await guild.api.ok('GET', `role-changes/${id}`)).toMatchObject({
    status: 'failed',
    given: 0,
  });
});

test('a role goes to those in voice, in a thread, or who see a channel', async () => {
  const { guild, owner, alice, bob, carol } = await withRole();
  const [lounge, other] = [guild.addVoiceChannel('lounge'), guild.addVoiceChannel('other')];
  const thread = guild.addChannel('thread', {
    type: ChannelType.PublicThread,
    parent: guild.general,
  });
  const secret = guild.addChannel('secret');
  guild.overwrite(secret, guild, { deny: Can.ViewChannel });
  for (const viewer of [bob, guild.bot])
    guild.overwrite(secret, viewer, { allow: Can.ViewChannel });
  alice.joinsVoice(lounge);
  bob.joinsVoice(other);
  for (const person of [carol, guild.bot]) person.joinsThread(thread);

  const reached = async (command, options, channel) => {
    const role = guild.addRole('New');
    await world.settle();
    await owner.runs(command, { role, ...options }, channel);
    await world.settle();
    return holders(guild, role);
  };
  expect(await reached('/role voice')).toEqual(['alice', 'bob']);
  expect(await reached('/role voice', { channel: lounge })).toEqual(['alice']);
  expect(await reached('/role thread', {}, thread)).toEqual(['carol']);
  expect(await reached('/role thread')).toEqual([]);
  expect(await reached('/role everyone', { channel: secret, delay: 0 })).toEqual(['owner', 'bob']);
});

test('members join and leave open roles, which never carry staff permissions', async () => {
  const { guild, alice, role } = await withRole();
  expect((await alice.runs('/role join', { role })).text).toContain('No role is open');
  await world.configure(guild, 'roles', { open_role_ids: [role.id] });
  await alice.runs('/role join', { role });
  expect(alice.has(role)).toBe(true);
  await alice.runs('/role leave', { role });
  guild.editRole(role, { permissions: Can.BanMembers });
  await world.settle();
  expect((await alice.runs('/role join', { role })).text).toContain('staff permissions');
  expect(alice.has(role)).toBe(false);
});
