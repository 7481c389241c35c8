import { GatewayIntentBits as Intent } from 'discord-api-types/v10';
import { describe, expect, onTestFinished, test } from 'vitest';
import { GatewayService } from '../../src/gateway/gateway.service.js';
import { countAfterRefusal } from '../../src/gateway/recovery.service.js';
import { DAY, DiscordApplicationService, HOUR } from '../../src/platform/index.js';
import { until } from '../harness/until.js';
import { World } from '../harness/world.js';

async function open(options, onTestFinished) {
  const world = new World(options);
  onTestFinished(() => world.close());
  await world.open();
  return world;
}

/** Another process on the same database and Discord. */
async function beside(world, roles, onTestFinished) {
  const other = new World({ env: { ...world.options.env, GALVAN_ROLES: roles } });
  Object.assign(other, { clock: world.clock, discord: world.discord, database: world.database });
  onTestFinished(() => other.stop());
  await other.launch();
  return other;
}

const connected = ({ discord }) =>
  [...discord.gateway.sessions.values()].filter(({ socket }) => socket);
const hasMembers = (world) => world.get(DiscordApplicationService).hasMembersIntent;
const health = async (world) => (await world.api.get('/healthz')).status;

/** Waits for sessions of this kind, sparing the test the seconds between identifies. */
async function sessionsBecome(world, describeSession, ...wanted) {
  await until(`sessions ${wanted}`, async () => {
    world.discord.gateway.lastIdentifyAt.clear();
    await world.sql('delete from identify_buckets');
    return String(connected(world).map(describeSession).sort()) === String(wanted);
  });
  await world.settle();
}
const listsMembers = ({ intents }) => (intents & Intent.GuildMembers) !== 0;

describe.concurrent('a shard that Discord closes', () => {
  test('goes on without a withdrawn intent, and takes it again once granted', async (t) => {
    const world = await open({}, t.onTestFinished);
    const api = await beside(world, 'api', t.onTestFinished);
    const guild = await world.guild();

    world.discord.grantedIntents = 0;
    world.discord.gateway.closeWith(4014);
    await sessionsBecome(world, listsMembers, false);
    await until('the other process to know', () => !hasMembers(api));
    await world.chat([guild.alice, 1]);
    expect([await world.voltage(guild.alice), await health(world)]).toEqual([10, 200]);

    guild.bob.leaves();
    world.discord.grantedIntents = Intent.GuildMembers;
    world.clock.advance(HOUR);
    await sessionsBecome(world, listsMembers, true);
    await until('the other process to know', () => hasMembers(api));
    expect(await world.sql('select username from members where left_at is not null')).toEqual([
      { username: 'bob' },
    ]);
    expect([world.discord.violations, world.takeErrors()]).toEqual([[], []]);
  });

  test('drops intents that the flags still claim, and tries them again after a day', async (t) => {
    const world = await open({}, t.onTestFinished);
    const { gateway } = world.discord;
    gateway.refusedIntents = Intent.GuildMembers;
    gateway.closeWith(4014);
    await sessionsBecome(world, listsMembers, false);

    const worker = await beside(world, 'worker', t.onTestFinished);
    await world.pass(2 * HOUR);
    expect([hasMembers(world), hasMembers(worker), gateway.identifies]).toEqual([false, false, 2]);

    gateway.refusedIntents = 0;
    world.clock.advance(DAY);
    await sessionsBecome(world, listsMembers, true);
    expect(world.takeErrors()).toEqual([]);
  });

  test('gets more shards in every process, also past a pinned count', async (t) => {
    const world = await open({ shards: 2, env: { GALVAN_SHARD_COUNT: '2' } }, t.onTestFinished);
    const other = await beside(world, 'gateway', t.onTestFinished);
    await until('a share each', () => other.get(GatewayService).shards[0]?.isReady);
    const guild = await world.guild();

    const { gateway } = world.discord;
    world.discord.shardCount = gateway.leastShards = 3;
    gateway.closeWith(4011);
    await sessionsBecome(world, ({ shardCount }) => shardCount, 3, 3, 3);
    const logs = [...world.logs, ...other.logs];
    expect(logs.filter(({ msg }) => /Raise or unset GALVAN_SHARD_COUNT/.test(msg))).toHaveLength(1);

    await other.stop();
    await world.restart();
    await world.chat([guild.alice, 1]);
    expect([await world.voltage(guild.alice), gateway.identifies]).toEqual([10, 5]);
  });

  test.for([4004, 4012, 4013])('asks for a restart after %i', async (code, t) => {
    const world = await open({}, t.onTestFinished);
    world.discord.gateway.closeWith(code);
    await until('the process to ask', async () => (await health(world)) === 503);
    expect((await world.api.get('/healthz')).body.detail).toContain(`close code ${code}`);
    expect([world.takeErrors().length, world.discord.gateway.identifies]).toEqual([1, 1]);
  });

  test('comes back from a code that the library ignores, and stays healthy', async (t) => {
    const world = await open({}, t.onTestFinished);
    const guild = await world.guild();
    world.discord.gateway.closeWith(4200);
    await until('the shard to drop', async () => (await world.api.get('/readyz')).status === 503);
    expect(await health(world)).toBe(200);
    guild.alice.says('meanwhile');
    expect([await world.voltage(guild.alice), world.discord.gateway.identifies]).toEqual([10, 1]);
  });

  test('pauses between tries when every connection is closed', async (t) => {
    const world = await open({}, t.onTestFinished);
    const { gateway } = world.discord;
    const triedAt = [];
    gateway.accept = (socket) => {
      triedAt.push(Date.now());
      socket.close(4000);
    };
    gateway.closeWith(4000);
    await until('seven tries', () => triedAt.length >= 7);
    expect(triedAt[6] - triedAt[5]).toBeGreaterThanOrEqual(2000);
    expect(await health(world)).toBe(200);
  });
});

test.each([
  [4011, 2, 5, 5],
  [4011, 2, 2, 4],
  [4011, 8, 2, 8],
  [4010, 20, 16, 32],
  [4010, 3, 16, 16],
])('after %i for %i shards with %i advised, %i are tried', (code, refused, advised, count) => {
  expect(countAfterRefusal(code, refused, advised)).toBe(count);
});

test('commands that could not be registered at the start are registered later', async () => {
  const world = await open({}, onTestFinished);
  world.discord.commands = [];
  world.discord.rest.failNext('PUT /applications/:application/commands', 400);
  await world.restart();
  expect(world.takeErrors().map(({ during }) => during)).toEqual(['registering the commands']);
  await until('the commands', () => world.discord.commands.length > 0);
});
