import { GatewayIntentBits as Intent, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { useWorld } from './harness/world.js';

const world = useWorld({ grantedIntents: Intent.GuildMembers | Intent.MessageContent });

async function posted(guild, channel = guild.general) {
  await world.settle();
  return guild.botMessagesIn(channel);
}

/** What the bot answers to a message, if anything. */
async function answerTo(person, content, channel = person.guild.general) {
  const before = (await posted(person.guild, channel)).length;
  person.says(content, channel);
  return (await posted(person.guild, channel))
    .slice(before)
    .map(({ text }) => text)
    .join('\n');
}

test('names are picked, weighted and split into teams, and stay text', async () => {
  const guild = await world.guild();
  const run = async (name, options) => (await guild.alice.runs(`/random ${name}`, options)).text;
  const both = await run('pick', { list: '*Ann*, @everyone', count: 2 });
  expect(both).toContain('\\*Ann\\*');
  expect(both).not.toContain('@everyone');
  expect(await run('pick', { list: 'Ann Ben', count: 3 })).toContain('only 2 entries');
  expect(
    (await run('pick', { list: 'Ann', count: 3, allow_duplicates: true })).match(/Ann/g),
  ).toHaveLength(3);
  expect(await run('weighted', { list: 'Ann:1000000 Ben:0.01' })).toContain('Ann');
  expect(await run('weighted', { list: 'Ann:lots' })).toContain('a weight must be');
  expect(await run('teams', { list: 'a b c d e', team_size: 2 })).toMatch(
    /Team 2:\*\* \w, \w\n\*\*Left over:\*\* \w$/,
  );
  expect(await run('teams', { list: 'a b c', team_size: 2, num_teams: 2 })).toContain(
    'needs 4 entries',
  );

  const form = await guild.alice.runs('/random form');
  await guild.alice.submits(form, {
    Names: 'Mary Ann\n\nMary Ann',
    'How many': '3',
    'Allow duplicates': 'Yes',
  });
  expect((await posted(guild)).at(-1).text.match(/Mary Ann/g)).toHaveLength(3);

  expect(await guild.api.ok('POST', 'random/picks', { entries: [{ name: 'Ann' }] })).toEqual({
    picks: ['Ann'],
  });
  expect(
    await guild.api.ok('POST', 'random/teams', { names: ['a', 'a', 'a'], team_size: 2 }),
  ).toEqual({ teams: [['a', 'a']], left_over: ['a'] });
});

test("a poll is Discord's own, and needs the right to make one", async () => {
  const guild = await world.guild();
  await guild.alice.runs('/poll', {
    question: 'Tonight?',
    answers: 'Chess, Dust II',
    hours: 2,
    multiple: true,
  });
  await guild.api.ok('POST', 'polls', { channel_id: guild.general.id, question: 'Again?' });
  const polls = (await posted(guild)).map(({ poll }) => poll);
  expect(polls).toMatchObject([
    { question: 'Tonight?', answers: [{ text: 'Chess' }, { text: 'Dust II' }], isMultiple: true },
    { question: 'Again?', answers: [{ text: 'Yes' }, { text: 'No' }], isMultiple: false },
  ]);
  expect(Math.round((polls[0].expiry - world.clock.now()) / 3_600_000)).toBe(2);

  expect((await guild.alice.runs('/poll', { question: 'Well?', answers: 'One' })).text).toContain(
    'at least 2',
  );
  const quiet = guild.addChannel('quiet', {
    overwrites: [{ id: guild.id, type: 0, allow: 0n, deny: Can.SendPolls }],
  });
  await world.settle();
  expect((await guild.alice.runs('/poll', { question: 'Well?' }, quiet)).text).toContain(
    'You need Create Polls',
  );
  expect((await guild.owner.runs('/poll', { question: 'Well?' }, quiet)).text).toContain(
    'bot needs Create Polls',
  );
});

async function votingGuild() {
  const guild = await world.guild(['alice', 'bob', 'carol', 'dave']);
  const role = guild.addRole('Timeout');
  await world.configure(guild, 'votetimeout', { enabled: true, role_id: role.id, votes_needed: 2 });
  const propose = async (by, user = guild.dave) =>
    (await by.runs('/votetimeout start', { user })).text;
  return { guild, role, propose };
}

test('timeout votes are off until switched on', async () => {
  const { alice, bob } = await world.guild();
  expect((await alice.runs('/votetimeout start', { user: bob })).text).toContain('switched off');
});

test('a vote of 30 seconds gives the role for 15 minutes, and a day of grace', async () => {
  const { guild, role, propose } = await votingGuild();
  const { alice, bob, carol, dave } = guild;
  expect(await propose(alice, guild.owner)).toContain('staff');
  await propose(alice);
  const [vote] = await posted(guild);
  expect((await alice.presses(vote, 'For')).text).toContain('You have voted');
  expect((await dave.presses(vote, 'Let off')).text).toContain('moderators');
  await propose(bob);
  await carol.presses(vote, 'Against');
  await world.pass(15_000);
  expect([dave.has(role), vote.text]).toEqual([false, expect.stringContaining('2 for, 1 against')]);
  await world.pass(15_000);
  expect(dave.has(role)).toBe(true);
  expect(await propose(alice)).toContain('in timeout already');

  await world.pass(15 * 60_000);
  expect([dave.has(role), vote.text]).toEqual([false, expect.stringContaining('has served')]);
  await world.pass(23 * 3_600_000);
  expect(await propose(alice)).toContain('safe from votes');
  await world.pass(3_600_000);
  await propose(alice);
  await world.pass(30_000);
  expect([dave.has(role), (await posted(guild)).at(-1).text]).toEqual([
    false,
    expect.stringContaining('failed'),
  ]);
});

test('someone who leaves and comes back is still in timeout', async () => {
  const { guild, role, propose } = await votingGuild();
  for (const voter of [guild.alice, guild.bob]) await propose(voter);
  await world.pass(30_000);
  guild.dave.leaves();
  await world.settle();
  const back = guild.addMember(guild.dave.user);
  await world.settle();
  expect(back.has(role)).toBe(true);

  await world.pass(15 * 60_000);
  expect(back.has(role)).toBe(false);
});

test('a roll of 15 escapes, once a minute, and staff can lift a timeout', async () => {
  const { guild, role, propose } = await votingGuild();
  const { alice, bob, carol, dave } = guild;
  await world.configure(guild, 'votetimeout', { timeout_minutes: 1440 });
  for (const user of [dave, carol]) for (const voter of [alice, bob]) await propose(voter, user);
  await world.pass(30_000);
  expect((await alice.runs('/votetimeout roll')).text).toContain('Not in timeout');
  for (;;) {
    const rolled = Number(/\d+/.exec((await dave.runs('/votetimeout roll')).text)[0]);
    await world.settle();
    expect(dave.has(role)).toBe(rolled < 15);
    if (rolled >= 15) break;
    expect((await dave.runs('/votetimeout roll')).text).toContain('Roll again in');
    await world.pass(60_000);
  }
  expect(await propose(alice)).toContain('safe from votes');

  const { data } = await guild.api.ok('GET', 'timeout-votes');
  expect(data.map(({ status }) => status)).toEqual(['serving', 'escaped']);
  await guild.api.ok('POST', `timeout-votes/${data[0].id}/lifting`, {});
  await world.settle();
  expect(carol.has(role)).toBe(false);
});

test('a second roll within a minute is refused, whatever the dice would say', async () => {
  const { guild, propose } = await votingGuild();
  const { alice, bob, dave } = guild;
  for (const voter of [alice, bob]) await propose(voter, dave);
  await world.pass(30_000);
  await world.sql('update timeout_votes set rolled_at = $2 where guild_id = $1', [
    guild.id,
    world.clock.now(),
  ]);
  expect((await dave.runs('/votetimeout roll')).text).toContain('Roll again in');
});

test("text commands answer to the server's prefix, once, and store no text", async () => {
  const guild = await world.guild();
  const { alice } = guild;
  expect((await answerTo(alice, '!random "Zebulon" 2 yes')).match(/Zebulon/g)).toHaveLength(2);
  expect(await answerTo(alice, '!teams a b c d 2 2')).toContain('Team 2');
  expect(await answerTo(alice, '!weighted "Ann:3,Ben:1" 2')).toContain('Picked 2 of 2');
  expect(await answerTo(alice, '!teams a b')).toContain('team\\_size: must be');
  for (const chat of ['so random a b', '!randomly a b', '?random a b', '!!random a'])
    expect(await answerTo(alice, chat)).toBe('');

  await world.configure(guild, 'prefix', { prefix: 'g.' });
  expect(await answerTo(alice, '!random a b')).toBe('');
  const message = alice.says('g.Random Zebulon');
  const before = (await posted(guild)).length;
  // By now Discord has forgotten the reply's nonce.
  await world.pass(4 * 60_000);
  guild.emit('MESSAGE_CREATE', guild.messageEvent(message));
  expect([before, (await posted(guild)).length]).toEqual([5, 5]);

  const [{ dump }] = await world.sql(
    `select schema_to_xml('public', false, false, '')::text as dump`,
  );
  expect(dump).toContain(alice.id);
  expect(dump + JSON.stringify(world.logs)).not.toContain('Zebulon');
});

test('a text command passes the gate of its slash command', async () => {
  const guild = await world.guild();
  const { alice, bob, owner } = guild;
  const role = guild.addRole('Crew');
  const thread = guild.addChannel('plans', { type: 11, parent: guild.general });
  bob.joinsThread(thread);
  expect(await answerTo(alice, `!threadrole ${role.id}`, thread)).toContain('This is for admins');
  expect(await answerTo(owner, '!threadrole Crew', thread)).toContain('must be an id');
  expect(bob.has(role)).toBe(false);
  await answerTo(owner, `!threadrole <@&${role.id}>`, thread);
  expect([bob.has(role), alice.has(role)]).toEqual([true, false]);

  await world.configure(guild, 'party', { enabled: false });
  expect(await answerTo(alice, '!random a b')).toContain('switched off');
  await world.configure(guild, 'prefix', { enabled: false });
  expect(await answerTo(alice, '!random a b')).toBe('');
});

test('without the intent, the gateway does not ask for it and no text is read', async () => {
  const guild = await world.guild();
  world.discord.grantedIntents = Intent.GuildMembers;
  await world.restart();
  // Discord shows a bot the text of a message that mentions it, intent or not.
  expect(await answerTo(guild.alice, `!random <@${guild.bot.id}> b`)).toBe('');
  expect((await guild.alice.runs('/random pick', { list: 'Ann' })).text).toContain('Ann');
});
