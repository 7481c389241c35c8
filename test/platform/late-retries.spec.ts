import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { beforeAll, expect, test } from 'vitest';
import { MessengerService, MINUTE, SECOND } from '../../src/platform/index.js';
import { times } from '../harness/economy.js';
import { useWorld } from '../harness/world.js';

const POST = 'POST /channels/:channel/messages';
const READ = 'GET /channels/:channel/messages';

const world = useWorld();

const news = { content: 'News ', embeds: [{ title: 'Today', description: 'It rained.' }] };
const copies = (guild) => guild.botMessagesIn(guild.general).filter((one) => !one.isDeleted).length;
const reads = () => world.discord.rest.callsTo(READ).length;

/** The library repeats a call three times after a 5xx, and not at all after a lost answer. */
function spoilAttempt(mishap) {
  world.discord.rest.failNext(POST, ...times(mishap === 'lost' ? 1 : 4, () => mishap));
}

// Time passes only when the test says so, however slow the machine is.
beforeAll(() => {
  const { clock } = world;
  const frozenAt = Date.now();
  clock.millis = () => frozenAt + clock.offsetMs;
});

async function post(guild) {
  await world.get(MessengerService).post(world.ctx(guild), guild.general.id, news);
  await world.settle();
}

test('a message whose answer was lost stands once, however late the next attempt comes', async () => {
  const guild = await world.guild();
  await world.pass(MINUTE);
  for (let count = 0; count < 3; count += 1) guild.alice.says('News');
  spoilAttempt('lost');
  await post(guild);
  expect(copies(guild)).toBe(1);

  await world.pass(30 * MINUTE);
  expect(copies(guild)).toBe(1);
  expect(await world.sql(`select from outbox where job = 'discord.post_message'`)).toEqual([]);
});

test('a message that never arrived is not mistaken for an earlier or a later one like it', async () => {
  const guild = await world.guild();
  await post(guild);
  await world.pass(MINUTE);
  for (let count = 0; count < 2; count += 1) {
    spoilAttempt(502);
    await post(guild);
  }
  await world.pass(30 * MINUTE);
  expect(copies(guild)).toBe(3);
});

test('a prompt retry, and a message that only waited for a permission, read no history', async () => {
  const guild = await world.guild();
  const before = reads();
  spoilAttempt('lost');
  await post(guild);
  await world.pass(5 * SECOND);

  guild.overwrite(guild.general, guild.bot, { deny: Can.SendMessages });
  await world.settle();
  await post(guild);
  await world.pass(30 * MINUTE);
  guild.overwrite(guild.general, guild.bot, {});
  await world.pass(MINUTE);
  expect([copies(guild), reads() - before]).toEqual([2, 0]);
});

test('a late attempt still posts where the bot may not read', async () => {
  const guild = await world.guild();
  guild.overwrite(guild.general, guild.bot, { deny: Can.ReadMessageHistory });
  await world.settle();
  spoilAttempt(502);
  await post(guild);
  await world.pass(30 * MINUTE);
  expect(copies(guild)).toBe(1);
});

test('a warning whose answer was lost reaches the member once', async () => {
  const { owner, alice } = await world.guild();
  spoilAttempt('lost');
  await owner.runs('/moderation warn', { user: alice, reason: 'Spam' });
  await world.pass(30 * MINUTE);
  expect(world.discord.directMessages.to(alice)).toHaveLength(1);
  expect(await world.sql(`select from outbox where job like 'moderation.tell%'`)).toEqual([]);
});
