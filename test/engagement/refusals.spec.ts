import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, test, vi } from 'vitest';
import { MemberSyncService } from '../../src/modules/core/guilds/index.js';
import { CycleClosingService } from '../../src/modules/engagement/voltage/index.js';
import { MINUTE } from '../../src/platform/index.js';
import { times } from '../harness/economy.js';
import { NOBODY, refused } from '../harness/refusals.js';
import { useWorld } from '../harness/world.js';

describe('with the members intent', () => {
  const world = useWorld();

  test('voltage and voice time refuse what is not there', async () => {
    const guild = await world.guild();
    const { api, alice } = guild;
    await refused(api.get('voltage/leaderboard?cycle=9'), 'The open cycle is number 1');
    await expect(world.get(CycleClosingService).closeNow(world.ctx(guild), 9)).rejects.toThrow(
      'not the open one',
    );
    await refused(alice.runs('/voice time', { hour: 3, start_hour: 1 }), 'one hour or a range');

    await world.configure(guild, 'voltage', { enabled: false });
    const report = { type: 'award', source: 'forum', event_id: '1', user_id: alice.id, voltage: 1 };
    await refused(api.post('activity/events', report), 'Voltage is not running');
  });

  test('leveling refuses settings and commands that make no sense', async () => {
    const guild = await world.guild();
    const { api, owner, alice, general } = guild;
    await world.configure(guild, 'leveling', { enabled: true, max_level: 50 });
    const change = (patch) => api.patch('settings/leveling', patch);
    await refused(change({ min_xp: 99 }), 'must not be above max_xp');
    const bonus = { target: 'channel', id: NOBODY, value: 2 };
    await refused(change({ bonuses: [bonus] }), 'is not a channel of this server');

    await refused(owner.runs('/xp setlevel', { user: alice, level: 51 }), 'highest here is 50');
    await owner.runs('/xp set', { user: alice, amount: 10 ** 12 });
    await refused(owner.runs('/xp add', { user: alice, amount: 1 }), 'a member may hold');
    await refused(owner.runs('/xp multiplier remove', { channel: general }), 'has no bonus');
    await refused(owner.runs('/xp reward add', { level: 5 }), 'a role, points or both');
    await refused(owner.runs('/xp reward remove', { level: 5 }), 'has no reward');
  });

  test('an import says when there is none, its file cannot be read, or its rows are gone', async () => {
    const guild = await world.guild();
    const { api, owner, alice } = guild;
    await world.configure(guild, 'leveling', { enabled: true });
    const upload = (text) =>
      api.post('imports?kind=xp&dry_run=true', Buffer.from(text), {
        'content-type': 'application/octet-stream',
      });
    await refused(owner.runs('/xp import'), 'Nothing has been imported yet');
    expect((await upload('{"players": [')).body.code).toBe('unreadable_file');

    const { id } = (await upload(`user_id,xp\n${alice.id},500`)).body;
    await world.sql('delete from import_chunks where import_id = $1', [id]);
    await refused(api.post(`imports/${id}/apply`), 'no longer kept');
  });

  test('single roles are refused with the reason', async () => {
    const guild = await world.guild();
    const { api, alice, bob } = guild;
    const role = guild.addRole('Gamer');
    const mods = guild.addRole('Mods', { permissions: Can.KickMembers });
    bob.gains(role);
    await world.configure(guild, 'roles', { open_role_ids: [role.id] });
    await refused(api.patch('settings/roles', { open_role_ids: [mods.id] }), 'staff permissions');
    await refused(bob.runs('/role join', { role }), 'have that role already');
    await refused(alice.runs('/role leave', { role }), 'do not have that role');
    alice.leaves();
    const assignment = { user_id: alice.id, role_id: role.id };
    await refused(api.post('role-assignments', assignment), 'not in this server');
  });

  test('bulk role changes need a fitting audience, and are limited', async () => {
    const guild = await world.guild();
    const { api, general } = guild;
    const roles = times(6, (index) => guild.addRole(`Role ${index}`));
    const hidden = guild.addChannel('hidden');
    guild.overwrite(hidden, guild.bot, { deny: Can.ViewChannel });
    await world.settle();
    const start = (more, { id } = roles[5]) =>
      api.post('role-changes', { role_id: id, audience: 'everyone', delay_ms: MINUTE, ...more });

    await refused(start({ channel_id: NOBODY }), 'is not a channel of this server');
    await refused(start({ audience: 'voice', channel_id: general.id }), 'must be a voice channel');
    await refused(start({ channel_id: hidden.id }), 'The bot cannot see that channel');
    vi.spyOn(world.get(MemberSyncService), 'completeNow').mockResolvedValueOnce(false);
    await refused(start({}), 'still being read');
    await refused(api.get(`role-changes/${NOBODY}`), 'no such role change');

    const running = [];
    for (const role of roles.slice(0, 5)) running.push((await start({}, role)).body.id);
    await refused(start({}), 'At most 5 bulk role changes');
    for (const id of running) await api.ok('POST', `role-changes/${id}/cancellation`, {});
    await refused(api.post(`role-changes/${running[0]}/cancellation`), 'cancelled already');
  });
});

describe('without the members intent', () => {
  const world = useWorld({ grantedIntents: 0 });

  test('what needs every member is refused', async () => {
    const guild = await world.guild();
    const role = guild.addRole('Member');
    await world.settle();
    const change = { role_id: role.id, audience: 'everyone' };
    await refused(guild.api.post('role-changes', change), 'Server Members intent');
    const burst = { role_id: role.id, amount: '1', reason: 'Thanks' };
    await refused(guild.api.post('rewards/bursts', burst), 'A burst would miss members');
  });
});
