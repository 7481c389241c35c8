import { beforeEach, expect, test } from 'vitest';
import { DAY, HOUR } from '../../src/platform/index.js';
import { useLookups } from '../harness/lookups.js';

const { world, steam } = useLookups();

let guild, alice;
beforeEach(async () => {
  // Past every cache.
  world.clock.advance(DAY + HOUR);
  guild = await world.guild();
  alice = guild.alice;
});
const fieldsOf = ({ embeds }) =>
  Object.fromEntries(embeds[0].fields.map(({ name, value }) => [name, value]));
const profile = (typed) => alice.runs('/counterstrike steamprofile', { steam_id_or_url: typed });
const bans = (typed) => alice.runs('/counterstrike banstatus', { steam_id_or_url: typed });

test('a public profile is the same by its link, its name and its ids', async () => {
  for (const typed of [
    'https://steamcommunity.com/id/amber_fox/',
    'Amber_Fox',
    '76561202255233023',
    'STEAM_0:1:2147483647',
  ]) {
    expect(fieldsOf(await profile(typed))).toMatchObject({
      Status: 'Online',
      Level: '37',
      Country: 'New Zealand',
      Games: '3',
      'Time played': '1,275 hours',
      'Most played': 'Counter-Strike 2: 1,235 hours\nTurnip Tycoon: 40 hours',
    });
  }
});

test('what is private is shown as private, and what failed as unknown', async () => {
  const hidden = await profile('dusk_lynx');
  expect(hidden.text).toContain('This profile is private');
  expect(Object.keys(fieldsOf(hidden))).toEqual(['Steam ids']);
  expect(fieldsOf(await profile('fern_hare'))).toMatchObject({ Level: '37', Games: 'Private' });
  expect(fieldsOf(await profile('glass_newt'))['Time played']).toBe('Private, or none');

  steam.failNext('GET /IPlayerService/GetOwnedGames/v1', 500);
  expect(fieldsOf(await profile('amber_fox')).Games).toBe('Steam did not say');
});

test('bans show also for a private profile', async () => {
  expect(fieldsOf(await bans('dusk_lynx'))).toMatchObject({
    'VAC bans': '2',
    'Last ban': '412 days ago',
    'Trade ban': 'Yes (probation)',
  });
  const clean = await bans('amber_fox');
  expect(clean.text).toContain('No bans on record');
  expect(fieldsOf(clean)).not.toHaveProperty('Last ban');
});

test('an unknown account and a wrong link each say so', async () => {
  expect((await bans('nobody_here')).text).toContain('No Steam profile has that custom URL');
  expect((await profile('[U:1:5]')).text).toContain(
    'No Steam account has the id 76561197960265733',
  );
  expect((await profile('https://other.example/id/x')).text).toContain('must be a profile link');
});
