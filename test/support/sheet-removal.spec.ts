import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { DAY, MINUTE, SECOND } from '../../src/platform/index.js';
import { GoogleStandIn } from '../../src/sandbox/google/stand-in.js';
import { problemsOf } from '../harness/calls.js';
import { useWorld } from '../harness/world.js';

const google = new GoogleStandIn({ millis: () => world.clock.millis() });
beforeAll(() => google.server.listen());
afterAll(() => google.server.close());
const world = useWorld({
  env: () => ({ ...google.environment, GOOGLE_SHARED_DRIVE_ID: google.driveId }),
});

const sheetsOf = (guild) =>
  [...google.spreadsheets.values()].filter(({ name }) => name.includes(guild.id));

async function answer(guild, person, text) {
  const [{ id }] = (await guild.api.ok('GET', 'forms')).data;
  await guild.api.ok('POST', `forms/${id}/submissions`, {
    user_id: person.id,
    answers: { a: text },
  });
  await world.pass(5 * SECOND);
}

async function withSharedSheet() {
  const guild = await world.guild();
  await guild.owner.runs('/form create', { title: 'Join', description: 'Us', fields: 'a:Town' });
  await guild.owner.runs('/sheets connect', { email: 'admin@mail.example' });
  await answer(guild, guild.alice, 'Leeds');
  return { guild, sheet: sheetsOf(guild)[0] };
}

function expectRemoved(sheet) {
  expect([google.trash.has(sheet.id), [...sheet.access.keys()]]).toEqual([true, [google.email]]);
}

test('after a disconnect, answers go to a new spreadsheet, even before the old one is removed', async () => {
  const { guild, sheet } = await withSharedSheet();
  google.server.isDown = true;
  expect((await guild.owner.runs('/sheets disconnect')).text).toContain('moved to the trash');
  await world.settle();
  google.server.isDown = false;
  await answer(guild, guild.bob, 'Derby');
  await world.pass(MINUTE);
  expectRemoved(sheet);
  expect(JSON.stringify(sheet.tabs)).not.toContain('Derby');
  const [fresh] = sheetsOf(guild);
  expect(JSON.stringify(fresh.tabs)).toMatch(/Leeds.*Derby/);
  expect([...fresh.access.keys()]).toEqual([google.email]);
});

test("an erasure removes the bot's spreadsheets once Google is back, and no other", async () => {
  const { guild, sheet } = await withSharedSheet();
  const stray = google.addSpreadsheet('Stray', { guild_id: guild.id });
  const own = google.addSpreadsheet('Own');
  for (const { access } of [stray, own]) access.set(google.email, 'writer');
  guild.removesBot();
  await world.settle();
  google.server.isDown = true;
  await world.pass(31 * DAY);
  expect(await world.sql('select from guilds where guild_id = $1', [guild.id])).toEqual([]);
  expect(google.trash.has(sheet.id)).toBe(false);
  google.server.isDown = false;
  await world.pass(MINUTE);
  expectRemoved(sheet);
  expectRemoved(stray);
  expect(google.spreadsheets.has(own.id)).toBe(true);
});

test("answers stop going to a banned admin's spreadsheet, until someone takes it over", async () => {
  const { guild, sheet } = await withSharedSheet();
  const { alice, bob, owner } = guild;
  alice.gains(guild.addRole('Managers', { permissions: Can.ManageGuild }));
  await alice.runs('/sheets connect', { email: 'alice@mail.example' });
  await answer(guild, owner, 'York');
  guild.ban(alice.user, 'Misused her rights');
  await world.settle();
  await answer(guild, bob, 'Derby');
  const towns = () => JSON.stringify(sheet.tabs).match(/York|Derby/g);
  expect(towns()).toEqual(['York']);
  expect(await problemsOf(guild)).toMatchObject([{ code: 'sheet_suspended' }]);

  await owner.runs('/sheets connect', { email: 'admin@mail.example' });
  await world.pass(16 * MINUTE);
  expect(towns()).toEqual(['York', 'Derby']);
  expect(await problemsOf(guild)).toEqual([]);
});
