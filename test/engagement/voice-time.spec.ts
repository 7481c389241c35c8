import { expect, test } from 'vitest';
import { HOUR, MINUTE } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

async function withVoice(timeZone = 'UTC') {
  const guild = await world.guild();
  [guild.lounge, guild.games] = ['Lounge', 'Games'].map((name) => guild.addVoiceChannel(name));
  await world.configure(guild, 'general', { time_zone: timeZone });
  return guild;
}

/** In whole minutes: the test's own running time adds a few seconds. */
async function minutes(person, query, field = 'voice_seconds') {
  return Math.round(
    (await person.guild.api.ok('GET', `voice/members/${person.id}?${query}`))[field] / 60,
  );
}

test("time is right across a move, a mute, midnight and a cycle's end, in a zone with a half-hour offset", async () => {
  const guild = await withVoice('Asia/Kolkata');
  const { alice, lounge, games } = guild;
  await world.pass('2027-01-10T23:20:00+05:30');
  alice.joinsVoice(lounge);
  await world.pass(20 * MINUTE);
  alice.joinsVoice(games, { muted: true, streaming: true });
  await world.pass(50 * MINUTE);
  alice.joinsVoice(games);
  await world.pass(45 * MINUTE);
  alice.leavesVoice();
  await world.pass(HOUR);

  const periods = [
    'period=yesterday',
    'period=today',
    'period=week',
    'period=month',
    'period=all',
    'year=2027',
    'day=10&start_hour=23',
    'end_hour=0',
    'start_hour=1',
  ];
  expect(await Promise.all(periods.map((query) => minutes(alice, query)))).toEqual([
    40, 75, 75, 115, 115, 115, 40, 60, 15,
  ]);
  expect(await minutes(alice, `period=all&channel_id=${lounge.id}`)).toBe(20);
  expect([
    await minutes(alice, 'day=10', 'stream_seconds'),
    await minutes(alice, '', 'stream_seconds'),
  ]).toEqual([20, 30]);
  expect((await alice.runs('/voice time', { period: 'all', channel: games })).text).toMatch(
    /was in voice for \*\*1 hour 3[45] minutes/,
  );
  expect(
    (
      await guild.bob.runs('/voice streamtime', {
        user: alice,
        year: 2027,
        month: 1,
        day: 11,
        hour: 0,
      })
    ).text,
  ).toMatch(/streamed for \*\*30 minutes/);
});

test('time during a restart or a lost connection is not counted', async () => {
  const { alice, lounge } = await withVoice();
  alice.joinsVoice(lounge);
  await world.pass(5 * MINUTE);
  await world.stop();
  world.clock.advance(HOUR);
  await world.start();
  await world.pass(5 * MINUTE);

  for (const lose of ['cut', 'invalidate']) {
    world.discord.gateway[lose]();
    await expect
      .poll(async () => (await world.api.get('/readyz')).status, { interval: 5, timeout: 5000 })
      .toBe(503);
    world.clock.advance(HOUR);
    await world.pass(5 * MINUTE);
  }
  expect(await minutes(alice, 'period=all')).toBe(20);
  alice.leavesVoice();
});

test('the boards, the list of names and the export', async () => {
  const guild = await withVoice();
  const { owner, alice, bob, carol, lounge } = guild;
  bob.isRenamed('=HYPERLINK("x","y")');
  for (const person of [alice, carol]) person.joinsVoice(lounge, { streaming: true });
  await world.pass(10 * MINUTE);
  bob.joinsVoice(lounge);
  await world.pass(5 * MINUTE);
  alice.leavesVoice();
  carol.leaves();
  await world.settle();

  expect((await bob.runs('/voice board', { channel: lounge })).text).toMatch(
    /🥇 \*\*alice\*\* · 15 minutes.*\n🥈 \*\*=HYPERLINK.* · 5 minutes[^\n]*$/,
  );
  expect((await bob.runs('/voice board', { present: true })).text).not.toContain('alice');
  expect((await bob.runs('/voice streamboard')).text).toMatch(
    /\n\n🥇 \*\*alice\*\* · 15 minutes[^\n]*$/,
  );
  expect((await bob.runs('/voice streamboard', { names_only: true })).text).toContain('for admins');
  expect((await owner.runs('/voice streamboard', { names_only: true })).text).toMatch(/\n\nalice$/);
  expect((await guild.api.ok('GET', 'voice/leaderboard?metric=stream')).data).toMatchObject([
    { rank: 1, user_id: alice.id },
  ]);

  const csv = (await bob.runs('/voice export', { channel: lounge })).files[0].data.toString();
  expect(csv).toContain(`2,${bob.id},bob,"'=HYPERLINK(""x"",""y"")",30`);
  expect((await guild.api.get('voice/export')).body).toContain('\ufeffrank,user_id,username');
  bob.leavesVoice();
});

test('a date or a range that makes no sense is refused by name', async () => {
  const { alice } = await world.guild();
  const refusal = async (options) => (await alice.runs('/voice time', options)).text;
  expect(await refusal({ year: 2027, month: 2, day: 30 })).toContain('day: that month has 28 days');
  expect(await refusal({ start_hour: 9, end_hour: 8 })).toContain('must not be before');
  expect(await refusal({ period: 'week', hour: 3 })).toContain('one day only');
  expect(await refusal({ period: 'week', day: 3 })).toContain('not both');
});
