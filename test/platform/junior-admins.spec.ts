import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { HOUR } from '../../src/platform/index.js';
import { signedIn } from '../harness/session.js';
import { lastIn, supportDesk } from '../harness/tickets.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();
const { desk, opens, latest, manager } = supportDesk(world);

/** Carol has Manage Server, and does not see Alice's ticket. */
async function withTicket() {
  const guild = await desk();
  guild.room = await opens(guild.alice);
  guild.hers = await signedIn(world, await manager(guild.carol));
  return guild;
}

test('the event feed tells of a ticket only to those who see it', async () => {
  const guild = await withTicket();
  const { id } = await latest(guild);
  await guild.api.ok('POST', `tickets/${id}/closure`, {});
  await world.pass(HOUR);
  await world.credit(guild.bob, '1');
  const types = async (api) => (await api.ok('GET', 'events')).data.map(({ event }) => event.type);

  const all = await types(guild.api);
  expect(all).toEqual(expect.arrayContaining(['ticket.opened', 'ticket.transcript_stored']));
  expect(await types(guild.hers)).toEqual(all.filter((type) => !type.startsWith('ticket.')));
  expect(await types(await signedIn(world, await manager(guild.sam)))).toEqual(all);
});

test('the list of channels leaves out the hidden ones and their threads', async () => {
  const guild = await withTicket();
  const thread = guild.addChannel('plans', { type: ChannelType.PublicThread, parent: guild.room });
  await world.settle();
  const ids = async (api) => (await api.ok('GET', 'channels')).data.map(({ id }) => id);
  const [all, hers] = [await ids(guild.api), await ids(guild.hers)];
  expect(all.filter((id) => !hers.includes(id)).sort()).toEqual([guild.room.id, thread.id].sort());
});

test('neither the audit trail nor the list of locks tells of a hidden channel', async () => {
  const { owner, room, general, api, hers } = await withTicket();
  for (const channel of [room, general]) await owner.runs('/moderation channel lock', {}, channel);
  await world.settle();
  for (const path of ['audit-entries', 'moderation/locks']) {
    const shown = async (client) => {
      const text = JSON.stringify(await client.ok('GET', path));
      return [room, general].map(({ id }) => text.includes(id));
    };
    expect([path, await shown(api), await shown(hers)]).toEqual([
      path,
      [true, true],
      [false, true],
    ]);
  }
});

test('what holds the data of every channel is for administrators', async () => {
  const { alice, carol, hers } = await withTicket();
  const answers = [
    await hers.get(`privacy/members/${alice.id}/data`),
    await hers.send('DELETE', `privacy/members/${alice.id}/data`),
    await hers.get('webhook-endpoints'),
  ];
  expect(answers.map(({ status }) => status)).toEqual([403, 403, 403]);
  const panel = await carol.runs('/privacy');
  await expect(async () => carol.presses(panel, 'Export the server')).rejects.toThrow('disabled');
});

test('a diagnosis does not tell that someone is in a hidden voice channel', async () => {
  const guild = await withTicket();
  const { alice, bob, carol, owner } = guild;
  const office = guild.addVoiceChannel('office');
  guild.overwrite(office, guild, { deny: Can.ViewChannel });
  for (const who of [bob, guild.bot]) guild.overwrite(office, who, { allow: Can.ViewChannel });
  bob.joinsVoice(office);
  await world.settle();
  const of = async (asker, user) =>
    (await asker.runs('/diagnose', { user })).text.replace(user.id, '');
  expect(await of(carol, bob)).toBe(await of(carol, alice));
  expect(await of(owner, bob)).toContain('no other person');
});

test('the bot is not made to post in a channel that the actor cannot see', async () => {
  const { room, general, hers } = await withTicket();
  const statuses = async ({ id: channel_id }) => [
    (await hers.post('polls', { channel_id, question: 'Who is here?' })).status,
    (await hers.send('PUT', 'ticket-panel', { channel_id })).status,
  ];
  expect(await statuses(room)).toEqual([403, 403]);
  for (const status of await statuses(general)) expect(status).toBeLessThan(300);
});

test('a reminder reaches the staff although their role cannot be mentioned', async () => {
  const guild = await desk({ inactivity_hours: 2 });
  const room = await opens(guild.alice);
  await world.pass(3 * HOUR);
  const { content } = lastIn(guild, room);
  for (const { id } of [guild.sam, guild.sue]) expect(content).toContain(`<@${id}>`);
});
