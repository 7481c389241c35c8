import { GatewayIntentBits as Intent } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { canView } from '../../src/sandbox/discord/payloads.js';
import { lastIn, supportDesk } from '../harness/tickets.js';
import { useWorld } from '../harness/world.js';

const saying = (guild, channel, words) =>
  guild.botMessagesIn(channel).filter(({ text }) => text.includes(words));
const reminders = (guild, channel) => saying(guild, channel, 'waiting for the staff');

describe('with the members intent, and without Message Content', () => {
  const world = useWorld({ grantedIntents: Intent.GuildMembers });
  const { desk, opens, latest } = supportDesk(world);

  test('whoever of the members spoke last, the ticket stays open and the staff get three reminders', async () => {
    const guild = await desk({ inactivity_hours: 2 });
    const { owner, alice, bob, carol, sam, sue } = guild;
    const rooms = [];
    for (const opener of [alice, bob, carol, sue, owner]) rooms.push(await opens(opener));
    const [, byOpener, byAdded, byStaffOpener, pinned] = rooms;
    await sam.runs('/addmember', { member: alice }, byAdded);
    for (const room of [byOpener, byAdded, byStaffOpener]) sam.says('What is wrong?', room);
    bob.says('This', byOpener);
    alice.says('That', byAdded);
    sue.says('My own trouble', byStaffOpener);
    guild.publish(guild.draft(pinned, sam.user, 6));

    await world.pass(HOUR);
    expect(reminders(guild, guild.log)).toEqual([]);
    for (let day = 0; day < 6; day += 1) await world.pass(DAY + MINUTE);
    expect(rooms.map((room) => reminders(guild, room).length)).toEqual([3, 3, 3, 3, 3]);
    expect(reminders(guild, guild.log)).toHaveLength(15);
    expect(lastIn(guild, byOpener).content).toContain(`<@&${guild.staff.id}>`);
    expect((await guild.api.ok('GET', 'tickets/stats')).open).toBe(5);
  });

  test('asking again puts no reminder off, an answer starts the silence, and a reply ends it', async () => {
    const guild = await desk({ inactivity_hours: 2 });
    const { owner, alice, sam } = guild;
    const room = await opens(alice);
    await sam.presses(lastIn(guild, room), 'Claim');
    await world.pass(90 * MINUTE);
    alice.says('Anyone?', room);
    await world.pass(HOUR);
    expect(lastIn(guild, room).pings).toContain(sam.id);

    sam.says('Try now', room);
    await world.pass(3 * HOUR);
    expect(lastIn(guild, room).text).toContain('gone quiet');
    alice.says('Still broken', room);
    await world.pass(DAY + HOUR);
    expect([(await latest(guild)).status, reminders(guild, room).length]).toEqual(['open', 2]);

    owner.says('Fixed', room);
    await world.pass(3 * HOUR);
    await world.pass(DAY + HOUR);
    expect(await latest(guild)).toMatchObject({ status: 'closed', close_cause: 'inactivity' });
  });

  test('with no staff role, the owner is reminded', async () => {
    const guild = await desk({ staff_role_ids: [] });
    const room = await opens(guild.alice);
    await world.pass(73 * HOUR);
    expect(lastIn(guild, room).pings).toEqual([guild.owner.id]);
  });

  async function withGuest() {
    const guild = await desk();
    const room = await opens(guild.alice);
    await guild.sam.runs('/addmember', { member: guild.bob }, room);
    await world.settle();
    return { guild, room, people: [guild.alice, guild.bob] };
  }

  test('the staff hear once that the opener left, and those who return get back in', async () => {
    const { guild, room, people } = await withGuest();
    for (const person of people) person.leaves();
    await world.settle();
    expect(room.overwrites.map(({ id }) => id)).not.toContain(guild.alice.id);
    guild.goesDown();
    guild.comesBack();
    await world.settle();
    for (const place of [room, guild.log]) expect(saying(guild, place, 'has left')).toHaveLength(1);

    const back = people.map(({ user }) => guild.addMember(user));
    await world.settle();
    expect(back.map((person) => canView(guild, person, room))).toEqual([true, true]);
    expect(saying(guild, room, 'is back')).toHaveLength(1);
  });

  test.each([
    ['the bot is stopped', () => world.stop(), () => world.start()],
    ['no event is sent', (guild) => guild.goesDown(), (guild) => guild.comesBack()],
  ])('a leave and a return are followed while %s', async (_, goAway, comeBack) => {
    const { guild, room, people } = await withGuest();
    await goAway(guild);
    for (const person of people) person.leaves();
    const bob = guild.addMember(guild.bob.user);
    await comeBack(guild);
    await world.settle();
    expect([canView(guild, bob, room), saying(guild, room, 'has left').length]).toEqual([true, 1]);

    await goAway(guild);
    const alice = guild.addMember(guild.alice.user);
    await comeBack(guild);
    await world.settle();
    expect(canView(guild, alice, room)).toBe(true);
  });

  test('someone who was removed while away, or shut out by hand, stays out', async () => {
    const { guild, room } = await withGuest();
    guild.bob.leaves();
    await guild.api.ok('DELETE', `tickets/${(await latest(guild)).id}/members/${guild.bob.id}`);
    room.overwrites = room.overwrites.filter(({ id }) => id !== guild.alice.id);
    const bob = guild.addMember(guild.bob.user);
    guild.goesDown();
    guild.comesBack();
    await world.settle();
    expect([guild.alice, bob].map((person) => canView(guild, person, room))).toEqual([
      false,
      false,
    ]);
  });
});

describe('without the members intent', () => {
  const world = useWorld({ grantedIntents: Intent.MessageContent });
  const { desk, opens } = supportDesk(world);

  test.each([
    ['at their next command', (alice) => alice.runs('/mytickets')],
    ['within the hour', () => world.pass(HOUR)],
  ])('a leave is noticed, and the opener gets back in %s', async (_, then) => {
    const guild = await desk({ inactivity_hours: 0 });
    const room = await opens(guild.alice);
    guild.alice.leaves();
    await world.settle();
    expect(lastIn(guild, room).text).toContain('has left');
    const alice = guild.addMember(guild.alice.user);
    await then(alice);
    await world.settle();
    expect(canView(guild, alice, room)).toBe(true);
  });
});
