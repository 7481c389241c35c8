import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { RateWindowsService } from '../../src/platform/http/rate-windows.service.js';
import { DAY, HOUR, MessengerService } from '../../src/platform/index.js';
import { RedisClient } from '../../src/platform/redis/redis.client.js';
import { peerOf } from '../harness/peer.js';
import { RedisServer } from '../harness/redis-server.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';
import { diagnose } from '../../src/cli/doctor/doctor.js';
import { Installation } from '../../src/installation.js';

const POST = 'POST /channels/:channel/messages';

describe('with Redis', () => {
  const server = new RedisServer();
  beforeAll(() => server.start());
  afterAll(() => server.kill());
  const env = () => ({ REDIS_URL: server.url, GALVAN_RATE_LIMIT_FAILED_LOGINS: '3' });
  const world = useWorld({ env });
  const connected = () => until('Redis to be connected', () => world.get(RedisClient).ready);
  beforeEach(async () => {
    await server.start();
    await connected();
  });

  const guess = async ({ url }) =>
    (await fetch(`${url}/metrics`, { headers: { authorization: 'Bearer wrong' } })).status;

  /** Keeps posting numbered messages to four channels, each with a credit, until it is ended. */
  async function steadyLoad() {
    const guild = await world.guild();
    const channels = ['a', 'b', 'c', 'd'].map((name) => guild.addChannel(name));
    await world.settle();
    const sent = [];
    let isOver = false;
    const running = (async () => {
      while (!isOver) {
        const content = String(sent.length);
        await world
          .get(MessengerService)
          .post(world.ctx(guild), channels[sent.length % 4].id, { content }, { isAwaited: true });
        await world.credit(guild.alice, '1');
        sent.push(content);
        await sleep(sent.length < 60 ? 30 : 250);
      }
    })();
    // Calls are counted, not messages, since Discord would hide a repeat behind its nonce.
    const calls = () =>
      world.discord.rest
        .callsTo(POST)
        .filter((call) => channels.some(({ id }) => id === call.param('channel')));

    return {
      async goesOn() {
        const goal = calls().length + 8;
        await until('more messages', () => calls().length >= goal);
      },
      async endsExact() {
        isOver = true;
        await running;
        await world.settle();
        const posted = calls().map(({ body }) => body.content);
        expect(posted.sort((a, b) => a - b)).toEqual(sent);
        expect(Number(await world.balance(guild.alice))).toBe(sent.length);
      },
    };
  }

  test('opens a window of any length by counting, and none by reading', async () => {
    const windows = world.get(RateWindowsService);
    expect((await windows.read('long'))?.used).toBe(0);
    await windows.count('long', DAY);
    const { used, endsAt } = await windows.count('long', DAY);
    expect(used).toBe(2);
    expect(endsAt.getTime()).toBeGreaterThan(world.clock.millis() + 23 * HOUR);
  });

  test('shares a rate limit between processes, and counts in the database while Redis is down', async () => {
    const peer = await peerOf(world, { ...env(), GALVAN_ROLES: 'api' });
    const round = async () => [
      await guess(world),
      await guess(peer),
      await guess(world),
      await guess(peer),
    ];
    await world.credit((await world.guild()).alice, '1');

    expect(await round()).toEqual([401, 401, 401, 429]);
    expect(await world.sql('select from rate_windows')).toEqual([]);
    await server.kill();
    expect(await round()).toEqual([401, 401, 401, 429]);
    expect(await world.sql('select used from rate_windows')).toEqual([{ used: 4 }]);
    await world.pass(61_000);
    expect(await guess(peer)).toBe(401);
  });

  test('hands over again the claims that an emptied Redis has lost', async () => {
    await peerOf(world, { ...env(), GALVAN_ROLES: 'worker' });
    const client = await connected();
    const load = await steadyLoad();
    await load.goesOn();

    // Pausing makes sure that claims are waiting in Redis at the moment it is emptied.
    const queue = new Queue('default', { connection: client, prefix: 'galvan' });
    await queue.pause();
    await until('four claims in Redis', async () => (await queue.count()) >= 4);
    await queue.close();
    await client.flushall();

    await load.goesOn();
    await load.endsExact();
  });

  test('works on while Redis is down or frozen, and goes back to it', async () => {
    const expireLostClaims = () =>
      world.sql(`update outbox set lease_ends_at = now() where state = 'queued'`);
    const load = await steadyLoad();
    await load.goesOn();

    await server.kill();
    await expireLostClaims();
    await load.goesOn();

    await server.start();
    const client = await connected();
    await load.goesOn();
    expect(await client.xlen('galvan:default:events')).toBeGreaterThan(0);

    server.child.kill('SIGSTOP');
    await until('the freeze to be noticed', () => !world.get(RedisClient).ready);
    await expireLostClaims();
    await load.goesOn();
    server.child.kill('SIGCONT');
    await connected();
    await load.goesOn();
    await load.endsExact();
  });

  test('is signed in to by the doctor, who names a wrong password', async () => {
    const findings = async (REDIS_URL) => {
      const checks = await diagnose(
        new Installation({ DATABASE_URL: world.database.url, REDIS_URL }),
      );
      return checks.map(({ text }) => text).join('\n');
    };
    expect(await findings(server.url)).toContain('A job passed through the queue on Redis.');
    expect(await findings(server.url.replace('//', '//someone:wrong@'))).toMatch(
      /Redis: WRONGPASS/,
    );
  });

  test('stops and starts while Redis is down, and says so', async () => {
    await server.kill();
    world.logs = world.takeErrors();
    await world.restart();
    expect(world.logs.map(({ msg }) => msg)).toContain(
      'REDIS_URL does not answer; going on without it',
    );

    const load = await steadyLoad();
    await load.goesOn();
    await server.start();
    await connected();
    await load.goesOn();
    await load.endsExact();
  });
});
