import { GatewayIntentBits as Intent } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { useWorld } from '../harness/world.js';

const world = useWorld({ grantedIntents: Intent.GuildMembers | Intent.MessageContent });

async function posted(guild, channel = guild.general) {
  await world.settle();
  return guild.botMessagesIn(channel);
}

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
