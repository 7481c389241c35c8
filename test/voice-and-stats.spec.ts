import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../src/platform/index.js';
import { SimEvent } from '../src/sandbox/discord/routes/scheduled-events.js';
import { useWorld } from './harness/world.js';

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

test("statistics count messages, joins and leaves by the guild's day, with a chart", async () => {
  const guild = await withVoice('America/New_York');
  await world.pass('2027-01-20T23:50:00-05:00');
  for (const text of ['one', 'two, within the cooldown']) guild.alice.says(text);
  const dave = guild.addMember('dave');
  guild.emit('GUILD_MEMBER_ADD', {
    guild_id: guild.id,
    user: { id: dave.id, username: 'dave', avatar: null },
    roles: [],
  });
  await world.pass(20 * MINUTE);
  guild.alice.says('three');
  guild.bob.leaves();
  guild.onlineCount = 3;
  await world.settle();

  expect(await guild.api.ok('GET', 'stats?days=3')).toMatchObject({
    members: 5,
    online: 3,
    days: [
      { day: '2027-01-19', messages: 0 },
      { day: '2027-01-20', messages: 2, joins: 1, leaves: 0 },
      { day: '2027-01-21', messages: 1, joins: 0, leaves: 1, members: 5, online: 3 },
    ],
  });
  const report = await guild.owner.runs('/stats', { days: 30 });
  expect(report.text).toMatch(/about 5 members, 3 online.*1 message, 0 joins, 1 leave/s);
  expect([report.embeds[0].image.url, report.files[0].data.subarray(1, 4).toString()]).toEqual([
    'attachment://stats.png',
    'PNG',
  ]);
  expect((await guild.api.get('stats/chart')).type).toBe('image/png');
  expect((await guild.alice.runs('/stats')).text).toContain('for admins');

  await world.pass(DAY);
  await world.pass(HOUR);
  expect(
    await world.sql(`select members from daily_stats where guild_id = $1 and day = '2027-01-22'`, [
      guild.id,
    ]),
  ).toEqual([{ members: 5 }]);
});

test('scheduled events are announced when made, when they start and on request', async () => {
  const guild = await world.guild();
  const { owner } = guild;
  const notices = guild.addChannel('notices');
  new SimEvent(guild, 'Unannounced', world.clock.after(DAY));
  expect((await owner.runs('/event', { event: 'Unannounced' })).text).toContain(
    'Pick a notice channel first',
  );
  await world.configure(guild, 'scheduled_events', { channel_id: notices.id });

  const quiz = new SimEvent(guild, 'Quiz night', world.clock.after(DAY), 'Bring @everyone');
  expect(await owner.types('/event', 'event', 'quiz')).toEqual([
    { name: 'Quiz night', value: quiz.id },
  ]);
  await owner.runs('/event', { event: 'quiz NIGHT' });
  await guild.api.ok('POST', `scheduled-events/${quiz.id}/notices`, {});
  expect((await owner.runs('/event', { event: 'Nothing' })).text).toContain('no scheduled event');
  quiz.starts();
  quiz.starts();
  await world.settle();

  expect(guild.botMessagesIn(notices).map(({ embeds }) => embeds[0].author.name)).toEqual([
    'Upcoming event',
    'Upcoming event',
    'Upcoming event',
    'Happening now',
  ]);
  expect((await guild.api.ok('GET', 'scheduled-events')).data).toHaveLength(2);
});
