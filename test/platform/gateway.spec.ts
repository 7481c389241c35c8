import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DiscordSimulator } from '../../src/sandbox/discord/simulator.js';
import { MovableClock } from '../../src/sandbox/movable-clock.js';
import { createDatabase, query } from '../harness/database.js';
import { GalvanProcess } from '../harness/process.js';
import { tcpRelay } from '../harness/tcp-relay.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';

describe('guilds and sessions', () => {
  const world = useWorld({ shards: 2 });
  const state = async (guild) => guild.api.ok('GET', '');

  test('a guild is kept through an outage, and deactivated but not erased on removal', async () => {
    const guild = await world.guild();
    await world.credit(guild.alice, '5');
    guild.goesDown();
    await world.settle();
    expect(await state(guild)).toMatchObject({ active: true, available: false });

    guild.comesBack();
    guild.removesBot();
    await world.settle();
    expect([(await state(guild)).active, await world.balance(guild.alice)]).toEqual([
      false,
      '5.00',
    ]);

    guild.invitesBot();
    await world.chat([guild.alice, 1]);
    expect([(await state(guild)).active, await world.voltage(guild.alice)]).toEqual([true, 10]);
  });

  test('what changed in a gap that Discord does not replay is found on the next session', async () => {
    const [gone, kept] = [
      await world.guild(['alice'], { shard: 1 }),
      await world.guild(undefined, { shard: 1 }),
    ];
    const doomed = kept.addChannel('doomed');
    await world.chat([kept.alice, 1], [kept.bob, 1]);
    await world.stop();

    world.discord.gateway.invalidate();
    gone.removesBot();
    kept.alice.leaves();
    kept.deleteChannel(doomed);
    const added = world.discord.addGuild('New');
    await world.start();

    expect((await state(gone)).active).toBe(false);
    expect((await world.api.of(added).ok('GET', '')).name).toBe('New');
    expect((await kept.api.ok('GET', 'voltage/leaderboard')).data).toMatchObject([
      { user_id: kept.bob.id },
    ]);
    expect((await kept.api.ok('GET', 'channels')).data.map(({ name }) => name)).toEqual([
      'general',
    ]);
  });

  test('a restart resumes, catches up, and registers no commands again', async () => {
    const guild = await world.guild();
    const { identifies } = world.discord.gateway;
    await world.stop();
    guild.alice.says('while you were away');
    await world.start();

    expect(await world.voltage(guild.alice)).toBe(10);
    expect(world.discord.gateway.identifies).toBe(identifies);
    expect(world.discord.rest.callsTo('PUT /applications/:application/commands')).toHaveLength(1);
  });

  test('a session whose own address is dead is resumed at the main one', async () => {
    const guild = await world.guild();
    const dead = await tcpRelay(world.discord.gatewayUrl);
    dead.cut();
    await world.stop();
    await world.sql('update shard_checkpoints set resume_url = $1', [dead.url]);
    guild.alice.says('while you were away');
    await world.start();
    expect(await world.voltage(guild.alice)).toBe(10);

    await world.stop();
    await world.sql('update shard_checkpoints set resume_url = $1', [world.discord.gatewayUrl]);
    dead.close();
    await world.start();
  });

  test('commands that differ from the wanted ones are registered again', async () => {
    world.discord.commands[0].description = 'Changed by hand';
    await world.restart();
    expect(world.discord.commands[0].description).not.toBe('Changed by hand');
  });

  test('a command that timed out while Galvan was down is not run later', async () => {
    const guild = await world.guild();
    await world.credit(guild.alice, '5');
    await world.stop();
    await expect(
      guild.alice.runs('/points transfer', { user: guild.bob, amount: '5' }),
    ).rejects.toThrow('did not respond');
    world.clock.advance(1000);
    await world.start();
    expect(await world.balance(guild.alice)).toBe('5.00');
  });

  test('nor is one that follows the end of an earlier resume in the replay', async () => {
    const guild = await world.guild();
    await world.credit(guild.alice, '5');
    await world.stop();
    for (const session of world.discord.gateway.sessions.values()) session.record('RESUMED', {});
    guild.alice.runs('/points transfer', { user: guild.bob, amount: '5' }).catch(() => undefined);
    world.clock.advance(4000);
    await world.start();
    expect(await world.balance(guild.alice)).toBe('5.00');
  });

  test.each(['cut', 'askToReconnect'])('after %s, nothing is lost or doubled', async (mishap) => {
    const guild = await world.guild();
    guild.alice.says('before');
    world.discord.gateway[mishap]();
    world.clock.advance(6000);
    guild.alice.says('during');
    await until('the shards to drop', async () => (await world.api.get('/readyz')).status === 503);
    expect(await world.voltage(guild.alice)).toBe(20);
  });

  test('one unreadable event and one failing guild hold up nothing else', async () => {
    const [sick, healthy] = [await world.guild(), await world.guild()];
    await world.sql(
      `alter table voltage_scores add constraint sick check (guild_id <> ${sick.id})`,
    );
    healthy.alice.says('before');
    healthy.emit('MESSAGE_CREATE', { guild_id: healthy.id, type: 0, member: {} });
    sick.alice.says('cannot be stored');
    healthy.bob.says('after');

    expect([await world.voltage(healthy.alice), await world.voltage(healthy.bob)]).toEqual([
      10, 10,
    ]);
    expect(world.takeErrors().map(({ during }) => during)).toEqual([
      'reading MESSAGE_CREATE',
      'event message',
    ]);
  });

  test('with the database away the buffer fills, the shards let go, and all is counted later', async () => {
    const guild = await world.guild();
    const relay = await tcpRelay(world.database.url);
    await world.restart({ DATABASE_URL: relay.url, GALVAN_EVENT_BUFFER: '100' });
    const chat = () => {
      for (let count = 0; count < 150; count += 1) {
        guild.alice.says('hello');
        world.clock.advance(6000);
      }
    };

    relay.cut();
    chat();
    await until('the shards to disconnect', () =>
      [...world.discord.gateway.sessions.values()].every(({ socket }) => !socket),
    );
    chat();
    expect((await world.api.get('/readyz')).status).toBe(503);
    relay.restore();
    await until('readiness', async () => (await world.api.get('/readyz')).status === 200);

    expect(await world.voltage(guild.alice)).toBe(3000);
    await world.restart();
    relay.close();
  });
});

test('kill -9 in a flood, twice: every total is what an undisturbed run gives', async () => {
  const ROUNDS = 150;
  const clock = new MovableClock(new Date(Date.now() - 86_400_000));
  const discord = await DiscordSimulator.start({ clock, shards: 2 });
  const database = await createDatabase();
  onTestFinished(() => Promise.all([discord.stop(), database.drop()]));

  const guilds = [0, 1, 1].map((shard) => discord.addGuild('Flooded', { shard }));
  const people = guilds.flatMap((guild) =>
    Array.from({ length: 40 }, (_, index) => guild.addMember(`member${index}`)),
  );
  const total = async () =>
    Number(
      (await query(database.url, 'select coalesce(sum(voltage), 0) as sum from voltage_scores'))[0]
        .sum,
    );
  const isCaughtUp = async () => {
    const rows = await query(database.url, 'select session_id, sequence from shard_checkpoints');
    return (
      rows.length === 2 &&
      rows.every(
        (row) => discord.gateway.sessions.get(row.session_id).sequence === Number(row.sequence),
      )
    );
  };

  let galvan = await GalvanProcess.live(discord, database);
  await until('both shards', isCaughtUp);
  const killedAt = [];
  for (let round = 1; round <= ROUNDS; round += 1) {
    // Everyone writes twice in a round. The second message is within the cooldown.
    for (const person of people) for (const text of ['earns', 'does not']) person.says(text);
    clock.advance(6000);
    await sleep(5);
    if (round % 50 !== 0 || round === ROUNDS) continue;
    await galvan.end('SIGKILL');
    killedAt.push((await total()) / (round * people.length * 10));
    galvan = await GalvanProcess.live(discord, database);
  }
  await until('the last commit', isCaughtUp);

  expect(killedAt.some((part) => part < 1)).toBe(true);
  expect(
    await query(
      database.url,
      'select voltage::integer, count(*)::integer from voltage_scores group by 1',
    ),
  ).toEqual([{ voltage: ROUNDS * 10, count: people.length }]);
  for (const guild of guilds)
    expect((await galvan.api.of(guild).ok('GET', 'voltage/status')).total_voltage).toBe(
      ROUNDS * 10 * 40,
    );
  expect([discord.gateway.identifies, discord.violations]).toEqual([2, []]);
  await galvan.end('SIGTERM');
}, 120_000);
