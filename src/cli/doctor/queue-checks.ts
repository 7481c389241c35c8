import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger } from '@nestjs/common';
import type pg from 'pg';
import type { Config } from '../../platform/config/config.js';
import { NO_GUILD } from '../../platform/database/tables.js';
import { createLog } from '../../platform/observability/log.js';
import { MetricsService } from '../../platform/observability/metrics.service.js';
import { pingWorkers } from '../../platform/outbox/job-review.service.js';
import { QueueBackendService } from '../../platform/outbox/queue-backend.service.js';
import { RedisClient } from '../../platform/redis/redis.client.js';
import { type Check, fault, fine, none } from './check.js';
import { countOf } from './database-checks.js';

const PATIENCE_MS = 10_000;

/** Signs in to Redis if there is one, and sends a job through a queue of the doctor's own. */
export async function checkQueue(config: Config): Promise<Check[]> {
  // Nest would print its start-up lines among the findings.
  Logger.overrideLogger(false);
  const redis = new RedisClient(config, new MetricsService(), createLog('silent'));
  await redis.onModuleInit();
  try {
    const backend = new QueueBackendService(config, redis);
    if (backend.isOnRedis && !(await redis.attempt((client) => client.ping())))
      return [fault(`Redis: ${redis.lastFailure ?? 'no answer'}`)];
    await carryOne(backend);
    const where = backend.isOnRedis ? 'Redis' : 'PostgreSQL';
    return [fine(`A job passed through the queue on ${where}.`)];
  } finally {
    redis.onApplicationShutdown();
  }
}

async function carryOne(backend: QueueBackendService): Promise<void> {
  const { promise: arrival, resolve, reject } = Promise.withResolvers<void>();
  // An error may come before `arrival` is awaited.
  arrival.catch(() => undefined);
  const ends = await backend.open({ onClaim: () => resolve(), onError: reject }, 'doctor');
  if (!ends) throw new Error('it cannot be opened');
  const timer = setTimeout(
    () => reject(new Error('a job went in, and did not come out')),
    PATIENCE_MS,
  );
  try {
    const sending = Promise.all([ends.queue.waitUntilReady(), ends.worker.waitUntilReady()]).then(
      () => {
        ends.worker.run().catch(reject);
        return ends.push([{ id: randomUUID(), claim: 0 }]);
      },
    );
    await Promise.all([sending, arrival]);
  } finally {
    clearTimeout(timer);
    await Promise.race([ends.worker.close(), sleep(2000)]);
    await Promise.race([ends.disconnect(), sleep(2000)]);
  }
}

/** Gives the running workers a job. Where no gateway runs either, Galvan is taken to be stopped. */
export async function checkWorkers(client: pg.Client): Promise<Check[]> {
  const overdue = `outbox where state not in ('failed', 'parked') and due_at < now() - interval '10 minutes'`;
  const isRunning = (await countOf(client, 'gateway_processes where expires_at > now()')) > 0;
  const isDone = await isPingDone(client, isRunning ? PATIENCE_MS : 1500);
  const idle = isRunning
    ? fault('A gateway runs, but no worker took a job. Is the worker role running?')
    : fine('No worker is running.');
  return [
    isDone ? fine('A worker ran a job.') : idle,
    none(await countOf(client, overdue), 'No job is overdue.', 'Jobs over ten minutes late'),
    none(
      await countOf(client, `outbox where state = 'failed'`),
      'No job has failed for good.',
      'See them at /operator. Failed jobs',
    ),
  ];
}

async function isPingDone(client: pg.Client, waitMs: number): Promise<boolean> {
  const key = randomUUID();
  const own = `outbox where guild_id = ${NO_GUILD} and key = '${key}'`;
  await client.query(
    `insert into outbox (guild_id, job, payload, key, queue, lane, state, due_at)
    values ($1, $2, '{}', $3, $4, $3, 'ready', now())`,
    [NO_GUILD, pingWorkers.name, key, pingWorkers.queue.name],
  );
  for (const end = Date.now() + waitMs; Date.now() < end; await sleep(100))
    if ((await countOf(client, own)) === 0) return true;
  await client.query(`delete from ${own}`);
  return false;
}
