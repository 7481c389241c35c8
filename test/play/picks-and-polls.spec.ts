import { GatewayIntentBits as Intent, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { useWorld } from '../harness/world.js';

const world = useWorld({ grantedIntents: Intent.GuildMembers | Intent.MessageContent });

async function posted(guild, channel = guild.general) {
  await world.settle();
  return guild.botMessagesIn(channel);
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
