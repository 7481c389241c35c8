import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { MINUTE } from '../../src/platform/index.js';
import { canView } from '../../src/sandbox/discord/payloads.js';
import { signedIn } from '../harness/session.js';
import { said, supportDesk } from '../harness/tickets.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();
const { desk, opens, latest, manager } = supportDesk(world);

const GRANT = 'PUT /channels/:channel/permissions/:target';
const REVOKE = 'DELETE /channels/:channel/permissions/:target';

/** Alice has a ticket, and Carol is staff of the category Billing alone. */
async function withTicket() {
  const guild = await desk();
  guild.billers = guild.addRole('Billers');
  guild.carol.gains(guild.billers);
  const room = await opens(guild.alice, { category: 'General' });
  guild.billing = await guild.api.ok('POST', 'ticket-categories', {
    name: 'Billing',
    staff_role_ids: [guild.billers.id],
  });
  return { guild, room, path: `tickets/${(await latest(guild)).id}` };
}

describe('what is said of access is true', () => {
  test('it holds in Discord by the time of the reply', async () => {
    const { guild, room } = await withTicket();
    const { sam, bob, carol } = guild;
    expect(await said(sam, '/addmember', { member: bob }, room)).toContain('Added');
    expect(canView(guild, bob, room)).toBe(true);
    expect(await said(sam, '/removemember', { member: bob }, room)).toContain('Removed');
    expect(canView(guild, bob, room)).toBe(false);
    await sam.runs('/transferticket', { category: 'Billing' }, room);
    expect(canView(guild, carol, room)).toBe(true);
  });

  test('a bot that may not set permissions names the fix, and nothing changes', async () => {
    const { guild, room, path } = await withTicket();
    const { sam, sue, bob, carol, api } = guild;
    await sam.runs('/addmember', { member: bob }, room);
    const { allow } = room.overwrites.find(({ id }) => id === guild.bot.id);
    guild.overwrite(room, guild.bot, { allow, deny: Can.ManageRoles });
    await world.settle();
    const replies = [
      await said(sue, '/addmember', { member: carol }, room),
      await said(sue, '/removemember', { member: bob }, room),
      await said(sue, '/transferticket', { category: 'Billing' }, room),
      (await api.put(`${path}/members/${carol.id}`)).body.detail,
      (await api.send('DELETE', `${path}/members/${bob.id}`)).body.detail,
      (await api.patch(path, { category_id: guild.billing.id })).body.detail,
    ];
    expect(replies).toEqual(Array(6).fill(expect.stringContaining('give the bot Manage Roles')));
    await world.pass(3 * MINUTE);
    expect(await latest(guild)).toMatchObject({
      member_ids: [bob.id],
      category_id: guild.category.id,
    });
    expect((await api.ok('GET', 'problems')).data).toEqual([]);
  });

  test('a bot that lacks what it would give says which permission', async () => {
    const { guild, room } = await withTicket();
    guild.editRole(guild.botRole, { permissions: guild.botRole.permissions & ~Can.AttachFiles });
    await world.settle();
    expect(await said(guild.sam, '/addmember', { member: guild.bob }, room)).toContain(
      'needs Attach Files',
    );
  });

  test("Discord's own refusal is passed on, and a transfer that stops halfway is undone", async () => {
    const { guild, room } = await withTicket();
    const { sam, bob, carol, api } = guild;
    world.discord.rest.failNext(GRANT, 403);
    expect(await said(sam, '/addmember', { member: bob }, room)).toContain('Discord');
    expect((await latest(guild)).member_ids).toEqual([]);

    await sam.runs('/transferticket', { category: 'Billing' }, room);
    const sellers = guild.addRole('Sellers');
    bob.gains(sellers);
    await world.settle();
    await api.ok('POST', 'ticket-categories', { name: 'Sales', staff_role_ids: [sellers.id] });
    world.discord.rest.failNext(REVOKE, 403);
    expect(await said(sam, '/transferticket', { category: 'Sales' }, room)).toContain('Discord');
    await world.pass(10 * MINUTE);
    expect([bob, carol].map((person) => canView(guild, person, room))).toEqual([false, true]);
    expect((await latest(guild)).category_id).toBe(guild.billing.id);
  });

  test('adding someone again mends their access, and someone who has just left is refused', async () => {
    const { guild, room, path } = await withTicket();
    const { sam, alice, bob } = guild;
    room.overwrites = room.overwrites.filter(({ id }) => id !== alice.id);
    await sam.runs('/addmember', { member: alice }, room);
    expect(canView(guild, alice, room)).toBe(true);
    guild.members.delete(bob.id);
    expect((await guild.api.put(`${path}/members/${bob.id}`)).body.code).toBe('not_a_member');
  });

  test('an added member who is erased is out of the ticket and its record', async () => {
    const { guild, room } = await withTicket();
    await guild.sam.runs('/addmember', { member: guild.bob }, room);
    await guild.api.ok('DELETE', `privacy/members/${guild.bob.id}/data`);
    expect((await latest(guild)).member_ids).toEqual([]);
    expect(canView(guild, guild.bob, room)).toBe(false);
  });

  test('someone who would still see the ticket is not said to be removed', async () => {
    const { guild, room, path } = await withTicket();
    await guild.sam.runs('/addmember', { member: guild.sue }, room);
    const { body } = await guild.api.send('DELETE', `${path}/members/${guild.sue.id}`);
    expect(body.code).toBe('still_sees_ticket');
    guild.sue.loses(guild.staff);
    await guild.sam.runs('/removemember', { member: guild.sue }, room);
    expect(canView(guild, guild.sue, room)).toBe(false);
  });
});

describe('nobody gives more than they hold', () => {
  test('staff cannot pass on a permission that they lack, or lift a limit that was set by hand', async () => {
    const { guild, room } = await withTicket();
    const { owner, sam, sue, bob, carol } = guild;
    guild.overwrite(room, sam, { deny: Can.AttachFiles });
    guild.overwrite(room, carol, { deny: Can.ViewChannel | Can.AddReactions });
    await world.settle();
    expect([
      await said(sam, '/addmember', { member: bob }, room),
      await said(sam, '/transferticket', { category: 'Billing' }, room),
    ]).toEqual(Array(2).fill(expect.stringContaining('would give Attach Files')));
    expect(await said(sue, '/addmember', { member: carol }, room)).toContain('set by hand');
    expect([bob, carol].map((person) => canView(guild, person, room))).toEqual([false, false]);

    await owner.runs('/addmember', { member: carol }, room);
    expect(room.overwrites.find(({ id }) => id === carol.id).deny).toBe(Can.AddReactions);
  });

  test('a manager cannot show themselves the open tickets through a setting', async () => {
    const { guild } = await withTicket();
    const session = await signedIn(world, await manager(guild.bob));
    const staff_role_ids = [guild.staff.id, ...guild.bob.roleIds];
    for (const [path, body] of [
      ['settings/tickets', { staff_role_ids }],
      ['settings/tickets', { log_channel_id: guild.general.id }],
      ['settings/tickets', { transcript_channel_id: guild.general.id }],
      [`ticket-categories/${guild.category.id}`, { staff_role_ids }],
    ])
      expect((await session.patch(path, body)).body.detail).toContain('cannot see yourself');
    await session.ok('PATCH', `ticket-categories/${guild.billing.id}`, { staff_role_ids });
  });
});

describe('a ticket that someone cannot see', () => {
  test('is in none of their lists and counts, also once it is closed', async () => {
    const { guild, room } = await withTicket();
    const { owner, sam, sue, carol } = guild;
    guild.overwrite(room, sue, { deny: Can.ViewChannel });
    const people = [owner, sam, sue, carol, await manager(guild.bob)];
    const whoIsShown = (command, part) =>
      Promise.all(people.map(async (person) => part.test(await said(person, command))));
    const seeing = [true, true, false, false, false];
    expect(await whoIsShown('/tickets list', /#1\b/)).toEqual(seeing);
    expect(await whoIsShown('/tickets stats', /Open\W+1/)).toEqual(seeing);
    await sam.runs('/closeticket', {}, room);
    await world.pass(2 * MINUTE);
    expect(await whoIsShown('/tickets list', /#1\b/)).toEqual(seeing);
    expect(await whoIsShown('/tickets stats', /Closed\W+1/)).toEqual(seeing);
  });

  test('cannot be read or changed from the dashboard', async () => {
    const { guild, path } = await withTicket();
    await guild.api.ok('POST', `${path}/transcript`, {});
    const session = await signedIn(world, await manager(guild.bob));
    expect((await session.ok('GET', 'tickets')).data).toEqual([]);
    expect((await session.ok('GET', 'tickets/stats')).total).toBe(0);
    for (const [method, part, body] of [
      ['GET', ''],
      ['GET', '/transcript'],
      ['POST', '/transcript', {}],
      ['PATCH', '', { category_id: guild.billing.id }],
      ['PUT', `/members/${guild.bob.id}`],
      ['DELETE', `/members/${guild.carol.id}`],
      ['POST', '/closure', {}],
    ])
      expect((await session.send(method, path + part, body)).body.detail).toContain(
        'that you can see',
      );

    guild.bob.gains(guild.staff);
    await world.settle();
    expect(await session.ok('GET', `${path}/transcript`)).toContain('Ticket #1');
  });
});
