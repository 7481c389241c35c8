import { Injectable } from '@nestjs/common';
import { createPostgresBackend, Queue, Worker } from 'bullmq';
import pg from 'pg';
import { Config } from '../config/config.js';
import { connectionSettings } from '../database/connection.js';
import { survivePoolErrors } from '../database/orm.js';
import { RedisClient, REDIS_PREFIX as prefix } from '../redis/redis.client.js';
import type { Ends, Listeners } from './carrier.js';
import type { Claim } from './outbox.store.js';

/** A worker hands each claim on at once, so it never holds many. */
const WORKER = { concurrency: 4, runRetryDelay: 1000, autorun: false };
/** The outbox row stays the record, so BullMQ keeps nothing. */
const KEEP_NOTHING = { removeOnComplete: true, removeOnFail: true };

/** One BullMQ queue carries the claims of all kinds of work, on Redis or else on PostgreSQL. */
@Injectable()
export class QueueBackendService {
  constructor(
    private readonly config: Config,
    private readonly redis: RedisClient,
  ) {}

  get isOnRedis(): boolean {
    return this.redis.connect !== undefined;
  }

  open(listeners: Listeners, name = 'default'): Ends | undefined {
    return this.isOnRedis ? this.onRedis(listeners, name) : this.onPostgres(listeners, name);
  }

  private onPostgres({ onClaim, onError }: Listeners, name: string): Ends {
    const own = { search_path: 'bullmq', synchronous_commit: 'off' };
    // One connection listens, and the other does the rest.
    const connection = new pg.Pool({
      ...connectionSettings(this.config.resolved.databaseUrl, own),
      connectionTimeoutMillis: 10_000,
      max: 2,
    });
    survivePoolErrors(connection);
    const queue = new Queue(name, { connection }, createPostgresBackend).on('error', onError);
    const worker = new Worker(
      name,
      ({ data }: { data: Claim }) => Promise.resolve(onClaim(data)),
      { ...WORKER, connection },
      createPostgresBackend,
    ).on('error', onError);

    return {
      queue,
      worker,
      // `addBulk` makes two temporary tables at each call, which is slow and bloats the catalog.
      push: (claims) => Promise.all(claims.map((claim) => queue.add(name, claim, KEEP_NOTHING))),
      disconnect: () => connection.end(),
    };
  }

  private onRedis({ onClaim, onError }: Listeners, name: string): Ends | undefined {
    const shared = this.redis.ready;
    const connection = shared && this.redis.connect?.({ maxRetriesPerRequest: null });
    if (!connection) return undefined;
    const queue = new Queue<Claim>(name, { connection: shared, prefix }).on('error', onError);
    const worker = new Worker<Claim>(name, ({ data }) => Promise.resolve(onClaim(data)), {
      ...WORKER,
      connection,
      prefix,
    }).on('error', onError);

    return {
      queue,
      worker,
      push: async (claims) => {
        const jobs = claims.map((data) => ({
          name,
          data,
          // Redis's own counter would start again when it is emptied, and reuse a running job's id.
          opts: { ...KEEP_NOTHING, jobId: `${data.id}-${data.claim}` },
        }));
        if (!(await this.redis.attempt(() => queue.addBulk(jobs))))
          throw new Error('Redis did not take the jobs.');
      },
      disconnect: () => {
        worker.disconnect().catch(() => undefined);
        connection.disconnect();
      },
    };
  }
}
