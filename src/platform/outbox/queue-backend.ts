import { Injectable } from '@nestjs/common';
import { createPostgresBackend, Queue, Worker } from 'bullmq';
import pg from 'pg';
import { Config } from '../config/config.js';
import { survivePoolErrors } from '../database/orm.js';
import { Log } from '../observability/log.js';
import { Redis } from '../redis/redis.js';
import type { Claim } from './outbox-store.js';
import { openRedisQueue } from './redis-queue.js';

export interface OpenQueue {
  push(claims: readonly Claim[]): Promise<void>;
  /** Waits for the jobs under way. */
  close(): Promise<void>;
}

/** BullMQ carries claims to workers. The outbox row stays the record, so BullMQ keeps nothing. */
@Injectable()
export class QueueBackend {
  constructor(
    private readonly config: Config,
    private readonly redis: Redis,
    private readonly log: Log,
  ) {}

  open(concurrency: number, run: (claim: Claim) => Promise<void>): OpenQueue {
    const name = 'default';
    const warn = (error: unknown): void =>
      this.log.warn({ err: error, queue: name }, 'Queue error');
    const redisConnection = this.redis.connect?.({ maxRetriesPerRequest: null });
    if (redisConnection)
      return openRedisQueue({ name, concurrency }, this.redis, redisConnection, run, warn);

    const connection = new pg.Pool({
      connectionString: this.config.resolved.databaseUrl,
      options: '-c search_path=bullmq -c synchronous_commit=off',
      max: 4,
    });
    survivePoolErrors(connection);

    const queue = new Queue(name, { connection }, createPostgresBackend);
    const worker = new Worker(
      name,
      (job: { data: Claim }) => run(job.data),
      // By default, a refused connection would halt the queue for 15 seconds.
      { connection, concurrency, runRetryDelay: 1000 },
      createPostgresBackend,
    );
    queue.on('error', warn);
    worker.on('error', warn);
    worker.on('failed', (_job, error) => warn(error));

    return {
      async push(claims) {
        const opts = { removeOnComplete: true, removeOnFail: true };
        // `addBulk` makes two temporary tables at each call, which is slow and bloats the catalog.
        await Promise.all(claims.map((claim) => queue.add(name, claim, opts)));
      },
      async close() {
        await worker.close();
        await queue.close();
        await connection.end();
      },
    };
  }
}
