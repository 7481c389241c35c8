import { GatewayIntentBits as Intent } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { useWorld } from '../harness/world.js';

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
