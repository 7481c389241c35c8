import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, test, vi } from 'vitest';
import { LockEditsService } from '../../src/modules/community/moderation/channels/lock-edits.service.js';
import { MemberNoticesService } from '../../src/modules/community/moderation/sanctions/member-notices.service.js';
import { MINUTE } from '../../src/platform/index.js';
import { caseLines, said, staffedGuild } from '../harness/moderation.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

async function refusal({ api }, ...request) {
  const { body } = await api.send(...request);
  return `${body.code}: ${body.detail}`;
}

describe('sanctions', () => {
  test('what cannot be done to someone is refused, and opens no case', async () => {
    const guild = await staffedGuild(world);
    const { alice, bob, peer } = guild;
    const post = (path, body) => refusal(guild, 'POST', `moderation/${path}`, body);
    alice.gains(guild.addRole('Chiefs', { permissions: Can.Administrator }));
    peer.leaves();
    await world.settle();
    expect(await post('mutes', { user_id: alice.id, duration_seconds: 60 })).toMatch(
      /^bot_not_allowed.*Administrator/,
    );
    expect(await post('unbans', { user_id: bob.id })).toMatch(/^not_banned/);
    expect(await post('kicks', { user_id: peer.id })).toMatch(/^not_a_member/);
    expect(await post('bans', { user_id: world.discord.newId() })).toMatch(
      /^not_found: Discord has no user/,
    );
    expect(await caseLines(world, guild)).toEqual([]);
  });

  test('a case is withdrawn once', async () => {
    const guild = await world.guild();
    await guild.api.ok('POST', 'moderation/warnings', { user_id: guild.alice.id });
    await guild.api.ok('POST', 'moderation/cases/1/withdrawal', {});
    expect(await refusal(guild, 'POST', 'moderation/cases/1/withdrawal', {})).toMatch(
      /^case_not_active/,
    );
  });

  test('a stalled action holds up the next, and is given up after three minutes', async () => {
    const guild = await world.guild();
    const kick = () => refusal(guild, 'POST', 'moderation/kicks', { user_id: guild.alice.id });
    let second;
    vi.spyOn(world.get(MemberNoticesService), 'sendAhead').mockImplementationOnce(async () => {
      second = await kick();
      await world.pass(4 * MINUTE);
      return { isNotified: null };
    });
    expect(await kick()).toMatch(/^action_under_way: That took too long/);
    expect(second).toMatch(/^action_under_way: Another action/);
    expect(guild.members.has(guild.alice.id)).toBe(true);
  });
});

describe('channels', () => {
  test('only a channel that exists is locked, and only a locked one unlocked', async () => {
    const guild = await world.guild();
    const category = guild.addChannel('Lobby', { type: ChannelType.GuildCategory });
    await world.settle();
    const lock = (method, id) => refusal(guild, method, `moderation/channels/${id}/lock`);
    expect(await lock('PUT', world.discord.newId())).toMatch(/^not_found/);
    expect(await lock('PUT', category.id)).toContain('that kind of channel');
    expect(await lock('DELETE', guild.general.id)).toMatch(/^not_locked: The bot has not locked/);
    expect(await refusal(guild, 'DELETE', 'moderation/lockdown')).toBe(
      'not_locked: There is no lockdown.',
    );
  });

  test('a channel takes one change at a time', async () => {
    const guild = await world.guild();
    const path = `moderation/channels/${guild.general.id}/lock`;
    let second;
    vi.spyOn(world.get(LockEditsService), 'apply').mockImplementationOnce(async () => {
      second = await refusal(guild, 'DELETE', path);
      return 0n;
    });
    await guild.api.ok('PUT', path);
    expect(second).toMatch(/^action_under_way/);
  });

  test('an embed needs content, and its fields a yes or no', async () => {
    const guild = await world.guild();
    const { owner, general } = guild;
    expect(await refusal(guild, 'POST', `moderation/channels/${general.id}/embeds`, {})).toContain(
      'needs some text',
    );
    const form = await owner.presses(await owner.runs('/moderation embed'), 'Add a field');
    const reply = await owner.submits(form, { Name: 'a', Value: 'b', 'Side by side': 'eh' });
    expect(reply.text).toContain('must be yes or no');
  });
});

describe('the staff', () => {
  test('a member has at most 100 notes, and only one that exists is removed', async () => {
    const guild = await world.guild();
    await world.sql(
      `insert into moderation_notes (guild_id, id, user_id, text, created_at)
       select $1, number, $2, 'noted', now() from generate_series(1, 99) as number`,
      [guild.id, guild.alice.id],
    );
    const note = { user_id: guild.alice.id, text: 'One more' };
    await guild.api.ok('POST', 'moderation/notes', note);
    expect(await refusal(guild, 'POST', 'moderation/notes', note)).toMatch(/^too_many_notes/);
    expect(await refusal(guild, 'DELETE', 'moderation/notes/100')).toMatch(/^not_found/);
  });

  test('staff roles and staff members must be what they are said to be', async () => {
    const guild = await staffedGuild(world);
    const { owner, alice, adminRole } = guild;
    const retired = guild.addRole('Retired');
    const robot = guild.addMember('robot', { isBot: true });
    await world.settle();
    const list = (command, type, role) => said(owner, `/modconfig ${command}`, { type, role });
    expect(await list('roles', 'moderator', guild.roles.get(guild.id))).toContain(
      'cannot be a staff role',
    );
    expect(await list('removerole', 'admin', retired)).toContain('not on that list');
    await list('roles', 'admin', adminRole);
    await list('roles', 'retired_staff', retired);

    const recruit = (body) =>
      refusal(guild, 'POST', 'moderation/staff', { level: 'moderator', ...body });
    expect(await recruit({ user_id: alice.id, role_id: adminRole.id })).toContain(
      'not one of the moderator roles',
    );
    expect(await recruit({ user_id: robot.id })).toMatch(/^not_a_person/);
    expect(await refusal(guild, 'DELETE', `moderation/staff/${alice.id}`)).toMatch(/^not_staff/);
  });
});

describe('voltage bans', () => {
  test('a ban is placed and lifted once, and freezes the wallet in between', async () => {
    const guild = await world.guild();
    const { alice, bob, api } = guild;
    const ban = ['POST', 'rewards/bans', { user_id: alice.id, reason: 'spam' }];
    const lift = ['POST', `rewards/bans/${alice.id}/lift`, {}];
    await api.ok('POST', 'points/credits', { user_id: alice.id, amount: '5' });
    await api.ok(...ban);
    expect(await refusal(guild, ...ban)).toMatch(/^already_banned/);
    const transfer = { from_user_id: alice.id, to_user_id: bob.id, amount: '1' };
    expect(await refusal(guild, 'POST', 'points/transfers', transfer)).toMatch(
      /^wallet_restricted/,
    );
    await api.ok(...lift);
    expect(await refusal(guild, ...lift)).toMatch(/^not_banned/);
  });

  test('a tag scan that does not apply is refused', async () => {
    expect(await refusal(await world.guild(), 'POST', 'rewards/tag-scans', {})).toMatch(
      /^tag_scan_unavailable/,
    );
  });
});

test('a timeout vote needs a role, and only a running one is lifted', async () => {
  const guild = await world.guild();
  const start = () => said(guild.alice, '/votetimeout start', { user: guild.bob });
  const lifting = (id) => ['POST', `timeout-votes/${id}/lifting`, {}];
  await world.configure(guild, 'votetimeout', { enabled: true });
  expect(await start()).toContain('must pick the role');
  const role = guild.addRole('Timeout');
  await world.settle();
  await world.configure(guild, 'votetimeout', { role_id: role.id });
  await start();
  await world.pass(MINUTE);
  const [{ id }] = (await guild.api.ok('GET', 'timeout-votes')).data;
  expect(await refusal(guild, ...lifting(id))).toBe('not_in_timeout: This is over already.');
  expect(await refusal(guild, ...lifting('1'))).toBe('not_found: There is no such vote.');
});
