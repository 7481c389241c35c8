import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Batch } from '../../src/gateway/batch.js';
import { BatchWriterService } from '../../src/gateway/batch-writer.service.js';
import { GatewayService } from '../../src/gateway/gateway.service.js';
import { identifySpacing } from '../../src/gateway/identifies.service.js';
import { LeaseLost } from '../../src/gateway/leases.service.js';
import { DAY, SECOND } from '../../src/platform/index.js';
import { until } from '../harness/until.js';
import { useWorld, World } from '../harness/world.js';

const shardsOf = (world) => world.get(GatewayService).shards.map(({ id }) => id);

describe('two gateways', () => {
  const first = useWorld({ shards: 2 });
  const second = new World({ env: { GALVAN_ROLES: 'gateway' } });
  let guilds;

  beforeAll(async () => {
    Object.assign(second, { clock: first.clock, discord: first.discord, database: first.database });
    guilds = [await first.guild(), await first.guild(undefined, { shard: 1 })];
  });
  afterAll(() => second.stop());

  async function settle(...counts) {
    await until(`shares of ${counts}`, () => {
      const held = [first, second].flatMap(({ app }) =>
        app ? [app.get(GatewayService).shards] : [],
      );
      // A process that has yet to hear of a new count still holds shards of the old one.
      const isCurrent = held.flat().every(({ shardCount }) => shardCount === held.flat().length);
      return isCurrent && String(held.map(({ length }) => length).sort()) === String(counts);
    });
    if (second.app) await second.settle();
    await first.settle();
  }

  /** Everyone writes once, and then the voltage of each guild's alice is read. */
  async function round(...counts) {
    first.clock.advance(6000);
    for (const guild of guilds) guild.alice.says('hello');
    await settle(...counts);
    return Promise.all(guilds.map(({ alice }) => first.voltage(alice)));
  }

  test('share the shards, and hand them over by resuming', async () => {
    await second.start();
    expect(await round(1, 1)).toEqual([10, 10]);
    expect([shardsOf(first), shardsOf(second)]).toEqual([[0], [1]]);

    await second.stop();
    expect(await first.sql('select from gateway_processes')).toHaveLength(1);
    expect(await round(2)).toEqual([20, 20]);
    expect(first.discord.gateway.identifies).toBe(2);
  });

  test('a profile remembered from an earlier turn with the shard is not trusted', async () => {
    const { alice } = guilds[1];
    const saysAs = async (nick, ...counts) => {
      alice.nick = nick;
      alice.says('hello');
      await settle(...counts);
      const rows = await first.sql('select display_name from members where user_id = $1', [
        alice.id,
      ]);
      return rows[0].display_name;
    };
    expect(await saysAs('Early', 2)).toBe('Early');
    await second.start();
    expect(await saysAs('Between', 1, 1)).toBe('Between');
    await second.stop();
    expect(await saysAs('Early', 2)).toBe('Early');
  });

  test('one that has lost a lease cannot commit', async () => {
    const { session } = first.get(GatewayService).shards.find(({ id }) => id === 1);
    await second.start();
    await settle(1, 1);
    const checkpoints = () =>
      first.sql('select sequence from shard_checkpoints where shard_id = 1');
    const before = await checkpoints();

    const stale = new Batch();
    stale.reach(session, 1_000_000);
    await expect(first.get(BatchWriterService).write(stale)).rejects.toThrow(LeaseLost);
    expect(await checkpoints()).toEqual(before);
  });

  test('follow a new shard count, taking turns to identify', async () => {
    const before = await round(1, 1);
    const { gateway } = first.discord;
    first.discord.maxConcurrency = 2;
    await first.restart();
    await second.restart({ GALVAN_SHARD_COUNT: '4' });

    await settle(2, 2);
    expect(await round(2, 2)).toEqual(before.map((voltage) => voltage + 10));
    const connected = [...gateway.sessions.values()].filter(({ socket }) => socket);
    expect(connected.map(({ shardId, shardCount }) => `${shardId}/${shardCount}`).sort()).toEqual([
      '0/4',
      '1/4',
      '2/4',
      '3/4',
    ]);
    expect([gateway.identifies, gateway.hastyIdentifies]).toEqual([6, 0]);
    expect(second.takeErrors()).toEqual([]);
  });
});

describe("the day's identifies", () => {
  const world = useWorld();

  test.each([
    ['are rationed once half are gone', 600],
    ['are never used to the last', 990],
  ])('%s, however often the process starts', async (_, used) => {
    const { gateway } = world.discord;
    await world.stop();
    gateway.invalidate();
    gateway.identifies = used;
    world.logs = [];
    await world.sql('delete from identify_buckets');

    await world.launch();
    await until('the warning', () => world.logs.some(({ msg }) => /running out/.test(msg)));
    expect([gateway.identifies, (await world.api.get('/readyz')).status]).toEqual([used, 503]);
  });

  test.each([1, 4, 40])('last all day for %i shards in a crash loop', (shards) => {
    const limit = { total: 1000, remaining: 1000, max_concurrency: 1 };
    const identifiedAt = Array.from({ length: shards }, () => -Infinity);
    for (let now = 0, turn = 0; now < DAY; now += 5 * SECOND, turn = (turn + 1) % shards) {
      const spacing = identifySpacing({ ...limit, reset_after: DAY - now }, shards);
      if (spacing === Infinity || now - identifiedAt[turn] < spacing) continue;
      identifiedAt[turn] = now;
      limit.remaining -= 1;
    }
    expect(limit.remaining).toBeGreaterThanOrEqual(3);
    expect(Math.min(...identifiedAt)).toBeGreaterThan(0.9 * DAY);
  });
});
