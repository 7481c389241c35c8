import { GatewayIntentBits as Intent } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { said, supportDesk } from '../harness/tickets.js';
import { useWorld } from '../harness/world.js';

const INTENTS = Intent.GuildMembers | Intent.MessageContent;
const world = useWorld({ grantedIntents: INTENTS });

const { desk } = supportDesk(world);

async function eventsOf(guild, prefix) {
  const rows = await world.sql(
    'select type, data from events where guild_id = $1 and type like $2 order by id',
    [guild.id, `${prefix}%`],
  );
  return rows.map(({ type, data }) => (data.reason ? `${type} ${data.reason}` : type));
}

async function waiting(...names) {
  const guild = await desk(null);
  guild.lobby = guild.addVoiceChannel('Lobby');
  guild.desks = [guild.addVoiceChannel('Desk 1'), guild.addVoiceChannel('Desk 2')];
  for (const name of names) guild[name].joinsVoice(guild.lobby);
  await world.configure(guild, 'voice_queue', {
    enabled: true,
    staff_role_ids: [guild.staff.id],
    voice_channel_id: guild.desks[0].id,
    notify_channel_id: guild.log.id,
  });
  for (const name of names) await guild[name].runs('/joinqueue', { topic: `Help ${name}` });
  return guild;
}

test('members join, see their place, leave, and are removed', async () => {
  const guild = await waiting('alice', 'bob', 'carol', 'sue');
  const { alice, bob, carol, sam } = guild;
  expect(await said(sam, '/joinqueue')).toContain('Join a voice channel first');
  expect(await said(bob, '/joinqueue')).toContain('number 2');
  expect(await said(alice, '/queue list')).toContain('support staff');
  expect(await said(alice, '/queue clear')).toContain('support staff');
  expect(await said(sam, '/queue list')).toMatch(/4 waiting[^]*Help alice[^]*Help bob/);

  await alice.runs('/leavequeue');
  bob.leavesVoice();
  carol.joinsVoice(guild.desks[1]);
  await world.settle();
  expect(await said(carol, '/queueposition')).toContain('number 1');
  await sam.runs('/queue remove', { member: carol });
  expect(await said(sam, '/queue clear')).toContain('1 member');
  expect(await eventsOf(guild, 'voice_queue.left')).toEqual(
    ['left', 'disconnected', 'removed', 'cleared'].map((reason) => `voice_queue.left ${reason}`),
  );
  expect(guild.botMessagesIn(guild.log)).toHaveLength(4);
});

test('someone who left voice during an outage loses their place after it', async () => {
  const guild = await waiting('alice', 'bob');
  guild.goesDown();
  guild.alice.leavesVoice();
  guild.comesBack();
  await world.settle();
  expect(await said(guild.bob, '/queueposition')).toContain('number 1');
});

test('two staff who call at once get different people, and a failed move keeps the place', async () => {
  const guild = await waiting('alice', 'bob', 'carol');
  const { alice, bob, carol, sam, sue, desks } = guild;
  world.discord.rest.failNext('PATCH /guilds/:guild/members/:user', 403);
  expect(await said(sam, '/queue next')).toContain('Discord said no');

  await Promise.all([sam.runs('/queue next'), sue.runs('/queue next', { vc: desks[1] })]);
  expect([alice, bob].map(({ voice }) => voice.channelId).sort()).toEqual(
    desks.map(({ id }) => id),
  );
  expect((await guild.api.ok('GET', 'voice-queue/entries')).data).toMatchObject([
    { user_id: carol.id, position: 1 },
  ]);

  await guild.api.ok('POST', 'voice-queue/entries', { user_id: alice.id });
  // She has left, and the gateway has not said so yet.
  carol.voice = undefined;
  expect(await guild.api.ok('POST', 'voice-queue/calls', {})).toMatchObject({
    user_id: alice.id,
    channel_id: desks[0].id,
  });
  expect(await said(sam, '/queue next')).toContain('empty');
});
