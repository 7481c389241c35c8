import { Queue, Worker } from 'bullmq';
import type { Redis as Client } from 'ioredis';
import { type Redis, REDIS_PREFIX as prefix } from '../redis/redis.js';
import type { Claim } from './outbox-store.js';
import type { OpenQueue } from './queue-backend.js';

/**
 * A queue on Redis. What Redis cannot take, this process runs itself. If Redis took it after all,
 * the outbox row lets only one of the two start.
 */
export function openRedisQueue(
  { name, concurrency }: { name: string; concurrency: number },
  redis: Redis,
  connection: Client,
  run: (claim: Claim) => Promise<void>,
  warn: (error: unknown) => void,
): OpenQueue {
  const underWay = new Set<Promise<void>>();
  let isClosing = false;
  const start = async (claim: Claim): Promise<void> => {
    if (isClosing) return;
    const work = run(claim).catch(warn);
    underWay.add(work);
    await work;
    underWay.delete(work);
  };
  // An outage is logged once, not by each queue at each attempt to reconnect.
  const warnIfUp = (error: Error): void => {
    if (redis.ready && connection.status === 'ready' && !isClosing) warn(error);
  };

  const worker = new Worker<Claim>(name, ({ data }) => start(data), {
    connection,
    concurrency,
    prefix,
    runRetryDelay: 1000,
  }).on('error', warnIfUp);

  // BullMQ never recovers from a failed first contact, so a queue is dropped when a push fails.
  let queue: Queue<Claim> | undefined;
  const drop = (): void => {
    queue?.close().catch(warnIfUp);
    queue = undefined;
  };

  return {
    async push(claims) {
      const jobs = claims.map(({ id, claim, queue }) => ({
        name,
        data: { id, claim, queue },
        // Redis's own counter would start again when it is emptied, and reuse a running job's id.
        opts: { jobId: `${id}-${claim}`, removeOnComplete: true, removeOnFail: true },
      }));
      const added = await redis.attempt((client) => {
        queue ??= new Queue<Claim>(name, { connection: client, prefix }).on('error', warnIfUp);
        return queue.addBulk(jobs);
      });
      if (added) return;
      drop();
      for (const claim of claims) void start(claim);
    },

    // Nothing here waits for Redis, which may be away.
    async close() {
      await worker.pause(true);
      await Promise.all(underWay);
      isClosing = true;
      worker.close(true).catch(warnIfUp);
      await Promise.all(underWay);
      drop();
      connection.disconnect();
    },
  };
}
