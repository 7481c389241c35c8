import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

async function withVoice(timeZone = 'UTC') {
  const guild = await world.guild();
  [guild.lounge, guild.games] = ['Lounge', 'Games'].map((name) => guild.addVoiceChannel(name));
  await world.configure(guild, 'general', { time_zone: timeZone });
  return guild;
}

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
