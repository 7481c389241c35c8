import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { DAY, MINUTE } from '../../src/platform/index.js';
import { SimEvent } from '../../src/sandbox/discord/routes/scheduled-events.js';
import { signedIn } from '../harness/session.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

/** Bob and Carol are on the board, and sit in its office. Dave is in the lounge. Alice is an admin. */
async function withOffice() {
  const guild = await world.guild(['alice', 'bob', 'carol', 'dave']);
  const board = guild.addRole('Board');
  guild.office = guild.addVoiceChannel('office');
  guild.minutes = guild.addChannel('minutes');
  for (const channel of [guild.office, guild.minutes]) {
    guild.overwrite(channel, guild, { deny: Can.ViewChannel });
    for (const who of [board, guild.bot]) guild.overwrite(channel, who, { allow: Can.ViewChannel });
  }
  guild.alice.gains(guild.addRole('Managers', { position: 10, permissions: Can.ManageGuild }));
  for (const person of [guild.bob, guild.carol]) {
    person.gains(board);
    person.joinsVoice(guild.office);
  }
  guild.lounge = guild.addVoiceChannel('lounge');
  guild.dave.joinsVoice(guild.lounge);
  guild.bob.says('Agreed', guild.minutes);
  guild.dave.says('Hello');
  await world.pass(5 * MINUTE);
  return guild;
}

test('voice boards, times and files leave out a channel that the member cannot see', async () => {
  const guild = await withOffice();
  const { alice, bob } = guild;
  const period = 'all';
  for (const options of [{ period }, { period, present: true }]) {
    const board = await alice.runs('/voice board', options);
    expect([board.text.match(/bob|carol|dave/g), board.isPrivate]).toEqual([['dave'], false]);
  }
  const { files } = await alice.runs('/voice export', { period });
  expect(String(files[0].data).match(/^.*?(bob|carol|dave)/gm)).toEqual([
    expect.stringContaining('dave'),
  ]);
  expect((await alice.runs('/voice time', { period, user: bob })).text).toContain('**0');
  expect((await bob.runs('/voice time', { period })).text).toContain('**5');

  const hers = await signedIn(world, alice);
  const listed = async (api) => (await api.ok('GET', 'voice/leaderboard?period=all')).data.length;
  expect([await listed(hers), await listed(guild.api)]).toEqual([1, 3]);
  expect((await hers.get(`voice/leaderboard?channel_id=${guild.office.id}`)).status).toBe(403);
});

test('a list that tells of a private channel is shown only where all readers can see that', async () => {
  const { bob, owner, minutes, office, lounge } = await withOffice();
  for (const person of [bob, owner]) {
    for (const [command, options, secret] of [
      ['/voice board', { period: 'all' }, 'carol'],
      ['/voice board', { period: 'all', channel: office }, 'carol'],
      ['/voltage status', {}, minutes.id],
    ]) {
      const here = await person.runs(command, options);
      const there = await person.runs(command, options, minutes);
      expect([here.isPrivate, there.isPrivate]).toEqual([true, false]);
      for (const { text } of [here, there]) expect(text).toContain(secret);
    }
  }
  expect((await bob.runs('/voice board', { channel: lounge })).isPrivate).toBe(false);
});

test("the cycle's voltage by channel leaves out the hidden ones, also once they are deleted", async () => {
  const guild = await withOffice();
  const { alice, general, minutes } = guild;
  const hers = await signedIn(world, alice);
  const shown = async () => [
    (await alice.runs('/voltage status')).text.match(/(?<=<#)\d+/g),
    (await hers.ok('GET', 'voltage/status')).channels.map(({ channel_id: id }) => id),
  ];
  expect(await shown()).toEqual([[general.id], [general.id]]);
  guild.deleteChannel(minutes);
  await world.settle();
  expect(await shown()).toEqual([[general.id], [general.id]]);
});

test('neither a draft nor a role for those in voice tells who is in a hidden channel', async () => {
  const guild = await withOffice();
  const { alice, bob, carol, dave, office } = guild;
  const draft = await dave.runs('/counterstrike draft', { captain1: bob, captain2: dave });
  expect(draft.text).toContain('a voice channel that everyone here can see');

  const role = guild.addRole('Listener');
  await world.settle();
  await alice.runs('/role voice', { role });
  await world.settle();
  expect([bob, carol, dave].map((person) => person.has(role))).toEqual([false, false, true]);
  const { text } = await alice.runs('/role voice', { role, channel: office });
  expect(text).toContain('cannot see that channel');
});

test('an event in a hidden channel is neither announced nor offered', async () => {
  const guild = await withOffice();
  await world.configure(guild, 'scheduled_events', { channel_id: guild.general.id });
  for (const [name, channel] of [
    ['Hearing', guild.office],
    ['Quiz', guild.lounge],
  ])
    new SimEvent(guild, name, world.clock.after(DAY), '', channel);
  await world.settle();
  const notices = guild.botMessagesIn(guild.general).map(({ text }) => text);
  expect(notices).toEqual([expect.stringContaining('Quiz')]);
  expect(await guild.alice.types('/event', 'event', '')).toMatchObject([{ name: 'Quiz' }]);
});
