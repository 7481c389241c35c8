import { expect, test } from 'vitest';
import { VoltageBansService } from '../../src/modules/core/voltage-bans/index.js';
import { DAY, SECOND } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

const message = (person, event_id, more = {}) => ({
  type: 'message',
  source: 'forum',
  event_id,
  user_id: person.id,
  ...more,
});
const award = (person, event_id, voltage) => message(person, event_id, { type: 'award', voltage });

async function batch(guild, ...events) {
  const { results } = await guild.api.ok('POST', 'activity/batches', { events });
  return results.map(
    ({ outcome, voltage, duplicate }) => `${outcome} ${voltage}${duplicate ? ' again' : ''}`,
  );
}

test('an event earns once, however often and however it is reported', async () => {
  const guild = await world.guild();
  const win = award(guild.alice, 'match-1', 25);
  const replies = await Promise.all(
    Array.from({ length: 8 }, () => guild.api.ok('POST', 'activity/events', win)),
  );

  expect(replies.filter(({ duplicate }) => !duplicate)).toHaveLength(1);
  const elsewhere = { ...win, source: 'arena' };
  expect(await batch(guild, win, elsewhere, elsewhere)).toEqual([
    'earned 25 again',
    'earned 25',
    'earned 25 again',
  ]);
  expect(await world.voltage(guild.alice)).toBe(50);
});

test("a message follows the cooldown by its own time, and shares it with Discord's", async () => {
  const guild = await world.guild();
  const { alice, bob } = guild;
  const start = world.clock.millis();
  const ago = (seconds) => ({ occurred_at: new Date(start - seconds * SECOND).toISOString() });
  expect(
    await batch(
      guild,
      message(alice, 'c', ago(10)),
      message(alice, 'b', ago(58)),
      message(alice, 'a', ago(60)),
    ),
  ).toEqual(['earned 10', 'ruled_out 0', 'earned 10']);

  await world.configure(guild, 'voltage', { cooldown_seconds: 600 });
  bob.says('hello');
  await world.settle();
  expect(await batch(guild, message(bob, 'd'))).toEqual(['ruled_out 0']);
});

test('boosts, tracked channels, bans and opting out all apply', async () => {
  const guild = await world.guild(['alice', 'bob', 'carol', 'dave']);
  const { alice, bob, carol, dave } = guild;
  const tracked = guild.addChannel('tracked');
  alice.boosts();
  await world.configure(guild, 'voltage', {
    tracked_channel_ids: [tracked.id],
    cooldown_seconds: 0,
  });
  await world.get(VoltageBansService).place(world.ctx(guild), bob.id, 'spam');
  await guild.api.ok('PUT', `privacy/members/${carol.id}/tracking`, { tracked: false });

  expect(
    await batch(
      guild,
      message(alice, '1'),
      award(alice, '2', 100),
      award(bob, '3', 100),
      award(carol, '4', 100),
      message(dave, '5', { channel_id: guild.general.id }),
      message(dave, '6', { channel_id: tracked.id }),
      award({ id: '42' }, '7', 100),
    ),
  ).toEqual([
    'earned 15',
    'earned 150',
    'banned 0',
    'opted_out 0',
    'ruled_out 0',
    'earned 10',
    'not_a_member 0',
  ]);
  expect((await guild.api.ok('GET', 'voltage/status')).total_voltage).toBe(175);
});

test('one bad event refuses the whole batch, and names itself', async () => {
  const guild = await world.guild();
  const stale = message(guild.alice, 'old', {
    occurred_at: world.clock.after(-8 * DAY).toISOString(),
  });
  const { body } = await guild.api.post('activity/batches', {
    events: [award(guild.alice, 'new', 5), stale],
  });
  expect(body).toMatchObject({ status: 400, detail: expect.stringContaining('"old"') });
  expect(await world.voltage(guild.alice)).toBe(0);
});
