import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { canView } from '../../src/sandbox/discord/payloads.js';
import { lastIn, roomsOf, said, supportDesk } from '../harness/tickets.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();
const { desk, opens, latest } = supportDesk(world);

const problemsOf = async (guild) => (await guild.api.ok('GET', 'problems')).data;

function fill(guild, count, parent?) {
  for (let made = 0; made < count; made += 1) guild.addChannel('old', { parent });
  return world.settle();
}

describe('words that Discord refuses', () => {
  test.each([
    ['the number', ['0001'], [], /^ticket-[a-z]+$/],
    ['the word', ['ticket'], [], /^help-[a-z]+$/],
    ['the hyphen', ['-'], [], /^[a-z]{8}$/],
    ['digits, in the topic too', [/\d/], [/\d/], /^ticket-[a-z]+$/],
    ['the word, in the topic too', ['ticket'], ['ticket'], /^help-[a-z]+$/],
    ['every topic', [], [/./], /^ticket-0001$/],
  ])('a ticket opens and closes without %s', async (_, refusedNames, refusedTopics, name) => {
    const guild = Object.assign(await desk(), { refusedNames, refusedTopics });
    const room = await opens(guild.alice);
    expect(room.name).toMatch(name);
    await guild.sam.runs('/setpriority', { level: 'urgent' }, room);
    expect(await latest(guild)).toMatchObject({ name: room.name, priority: 'urgent' });
    await guild.sam.runs('/closeticket', {}, room);
    await world.pass(2 * MINUTE);
    expect([guild.channels.has(room.id), await problemsOf(guild)]).toEqual([false, []]);
  });

  test('an opening that was cut short finds its channel under the other name', async () => {
    const guild = Object.assign(await desk(), { refusedNames: [/\d/], refusedTopics: [/\d/] });
    const room = await opens(guild.alice);
    await world.sql(
      `update tickets set status = 'opening', channel_id = null where guild_id = $1`,
      [guild.id],
    );
    await world.pass(2 * MINUTE);
    expect([roomsOf(guild), (await latest(guild)).channel_id]).toEqual([[room], room.id]);
  });

  test('a ticket keeps its old name after a refused rename', async () => {
    const guild = Object.assign(await desk(), { refusedNames: ['rude'] });
    await guild.sam.runs('/rename', { name: 'rude' }, await opens(guild.alice));
    expect((await latest(guild)).name).toBe('ticket-0001');
  });

  test('if no name will do, the admins are told and the try does not count', async () => {
    const guild = Object.assign(await desk({ max_opened_per_day: 1 }), { refusedNames: [/./] });
    expect(await said(guild.alice, '/newticket')).toContain('Discord said no');
    expect(await problemsOf(guild)).toMatchObject([{ code: 'ticket_not_opened' }]);
    guild.refusedNames = [];
    await opens(guild.alice);
    expect(await problemsOf(guild)).toEqual([]);
  });
});

describe('the Discord category', () => {
  test('a full one overflows into one whose name Discord allows', async () => {
    const guild = Object.assign(await desk(), { refusedNames: ['Tickets 2'] });
    await fill(guild, 50, guild.home);
    expect(guild.channels.get((await opens(guild.alice)).parentId).name).toBe('More tickets');
  });

  test("the server's last free channel goes to the ticket, and after it the admins are told", async () => {
    const guild = await desk();
    await fill(guild, 50, guild.home);
    await fill(guild, 499 - guild.channels.size);
    expect((await opens(guild.alice)).parentId).toBe(null);
    expect(await said(guild.bob, '/newticket')).toContain('Too many channels');
    expect(await problemsOf(guild)).toMatchObject([{ fix: expect.stringContaining('500') }]);
  });

  test('tickets open after its deletion, also before the bot has heard of it', async () => {
    const [heard, unheard] = [await desk(), await desk()];
    heard.deleteChannel(heard.home);
    unheard.channels.delete(unheard.home.id);
    await world.settle();
    for (const guild of [heard, unheard]) {
      const room = await opens(guild.alice);
      expect([guild.alice, guild.bob].map((one) => canView(guild, one, room))).toEqual([
        true,
        false,
      ]);
    }
  });

  test('one that is closed to the bot cannot be chosen, and one that closes later is done without', async () => {
    const guild = await desk();
    const other = guild.addChannel('Private', { type: ChannelType.GuildCategory });
    for (const one of [other, guild.home]) guild.overwrite(one, guild, { deny: Can.ViewChannel });
    await world.settle();
    const { body } = await guild.api.patch('settings/tickets', { discord_category_id: other.id });
    expect(body.detail).toContain('give it View Channels');
    expect((await opens(guild.alice)).parentId).toBe(null);
    expect(await problemsOf(guild)).toMatchObject([
      { message: expect.stringContaining('outside that category') },
    ]);
  });
});

describe('a first panel', () => {
  test.each([
    ['/postpanel', (guild) => guild.owner.runs('/postpanel')],
    ['the API', (guild) => guild.api.ok('PUT', 'ticket-panel', { channel_id: guild.general.id })],
  ])('from %s opens tickets with nothing set up', async (_, place) => {
    const guild = await world.guild();
    await place(guild);
    await world.settle();
    const panel = lastIn(guild, guild.general);
    await Promise.all([guild.alice, guild.bob].map((one) => one.presses(panel, 'General')));
    await world.settle();
    expect(roomsOf(guild).map((room) => canView(guild, guild.carol, room))).toEqual([false, false]);
    expect((await guild.api.ok('GET', 'ticket-categories')).data).toMatchObject([
      { name: 'General' },
    ]);
  });
});

describe('limits', () => {
  async function erases(person) {
    const { kept } = await person.guild.api.ok('DELETE', `privacy/members/${person.id}/data`);
    await world.settle();
    return kept.map(({ table }) => table);
  }

  async function rejoins(person) {
    person.leaves();
    const back = person.guild.addMember(person.user);
    await world.settle();
    return back;
  }

  test('five tickets in a day are the most, whatever the member erases and wherever they go', async () => {
    const guild = await desk();
    for (let round = 0; round < 5; round += 1)
      await guild.alice.runs('/closeticket', {}, await opens(guild.alice));
    await world.pass(HOUR);
    expect(await said(guild.alice, '/newticket')).toContain('may open 5 tickets in 24 hours');
    expect(await erases(guild.alice)).toContain('ticket_openings');
    const alice = await rejoins(guild.alice);
    const request = { user_id: alice.id, category_id: guild.category.id };
    expect((await guild.api.post('tickets', request)).body.code).toBe('too_many_tickets_today');
    await opens(guild.bob);

    await world.configure(guild, 'tickets', { max_opened_per_day: 0 });
    await alice.runs('/closeticket', {}, await opens(alice));
    await world.configure(guild, 'tickets', { max_opened_per_day: 1 });
    await world.pass(DAY);
    expect(await erases(alice)).not.toContain('ticket_openings');
    await opens(alice);
  });

  test('an open ticket counts after an erasure, and its opener can still reach and close it', async () => {
    const guild = await desk();
    const room = await opens(guild.alice);
    await world.pass(2 * DAY);
    expect(await erases(guild.alice)).toContain('ticket_openings');
    const alice = await rejoins(guild.alice);
    expect(await said(alice, '/newticket')).toContain('1 open ticket in General');
    expect(canView(guild, alice, room)).toBe(true);
    await alice.runs('/closeticket', {}, room);
    expect(await latest(guild)).toMatchObject({ status: 'closed', user_id: null, closed_by: null });
    await opens(alice);
  });
});
