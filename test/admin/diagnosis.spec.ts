import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { expect, test } from 'vitest';
import { useWorld } from '../harness/world.js';

const world = useWorld();

test('an admin sees every missing permission, role above the bot, deleted channel and failed delivery', async () => {
  const guild = await world.guild();
  const [gold, silver] = [guild.addRole('Gold'), guild.addRole('Silver')];
  const [news, log] = [guild.addChannel('news'), guild.addChannel('log')];
  await world.configure(guild, 'rewards', {
    announcement_channel_id: news.id,
    first_place_role_id: gold.id,
    second_place_role_id: silver.id,
  });
  await world.configure(guild, 'points', { audit_channel_id: log.id });
  expect((await guild.owner.runs('/diagnose')).text).toContain('The server is in order');

  guild.editRole(guild.botRole, { permissions: guild.botRole.permissions & ~Can.ManageRoles });
  guild.editRole(gold, { position: 200 });
  guild.deleteRole(silver);
  guild.deleteChannel(news);
  guild.overwrite(log, guild.botRole, { deny: Can.EmbedLinks });
  await world.credit(guild.alice, '1');
  await world.settle();

  const { data } = await guild.api.ok('GET', 'diagnosis');
  expect(data.map(({ code }) => code).sort()).toEqual([
    'channel_forbidden',
    'channel_missing',
    'permission_missing',
    'role_above_bot',
    'role_missing',
  ]);
  const { text } = await guild.owner.runs('/diagnose');
  for (const part of [
    "give the bot's role Manage Roles",
    'give the bot Embed Links.',
    'Rewards → Announcement channel names a channel that was deleted',
    'could not be posted',
  ]) {
    expect(text).toContain(part);
  }
  expect((await guild.alice.runs('/diagnose')).text).not.toContain('Manage Roles');
});

test('a member learns why they are or are not earning, here and now', async () => {
  const guild = await world.guild();
  const { owner, alice, bob } = guild;
  const [quiet, lounge] = [guild.addChannel('quiet'), guild.addVoiceChannel('Lounge')];
  await world.configure(guild, 'voltage', {
    tracked_channel_ids: [guild.general.id, lounge.id],
    cooldown_seconds: 600,
  });
  const diagnosis = async (channel = undefined) => {
    await world.settle();
    return (await alice.runs('/diagnose', {}, channel)).text;
  };

  expect(await diagnosis()).toMatch(/earns 10 ⚡.*Not in a voice channel/s);
  expect(await diagnosis(quiet)).toContain('This channel is not tracked');
  alice.joinsVoice(lounge);
  expect(await diagnosis()).toMatch(/earns 20 ⚡.*no other person/s);
  bob.joinsVoice(lounge);
  alice.says('hello');
  expect(await diagnosis()).toMatch(
    /The cooldown has \d+ seconds to go.*This time in voice is earning/s,
  );

  await owner.runs('/rewards ban', { member: alice, reason: 'Farming' });
  expect((await owner.runs('/diagnose', { user: alice })).text).toContain(
    'A voltage ban is in place: Farming',
  );
  expect((await bob.runs('/diagnose', { user: alice })).text).toContain('Only admins');
  const { voice_obstacles } = await guild.api.ok(
    'GET',
    `diagnosis/members/${alice.id}?channel_id=${quiet.id}`,
  );
  expect(voice_obstacles).toMatchObject([{ code: 'banned' }]);
});

test("an unexpected error gives a reference, and reaches the operator's log and channel once", async () => {
  const guild = await world.guild();
  const errors = guild.addChannel('errors');
  await world.restart({ GALVAN_ERROR_CHANNEL_ID: errors.id });
  await world.sql('alter table ledger_accounts rename to mislaid');
  const replies = [
    await guild.alice.runs('/rich'),
    await guild.bob.runs('/rich'),
    await guild.bob.runs('/rich'),
  ];
  await world.sql('alter table mislaid rename to ledger_accounts');

  const [{ reference }, ...repeats] = world.takeErrors();
  expect(repeats).toEqual([]);
  for (const { text, isPrivate } of replies)
    expect([isPrivate, text.includes(reference), text.includes('ledger_accounts')]).toEqual([
      true,
      true,
      false,
    ]);
  await expect
    .poll(() => guild.botMessagesIn(errors).map(({ text }) => text), { timeout: 5000 })
    .toEqual([expect.stringContaining(reference)]);
});
