import { Injectable } from '@nestjs/common';
import pg from 'pg';
import { Config } from '../config/config.js';
import { connectionSettings } from '../database/connection.js';
import { survivePoolErrors } from '../database/orm.js';
import { RedisClient } from '../redis/redis.client.js';
import type { Ends, Listeners } from './carrier.js';
import { registerQueue } from './queue.module.js';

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

  open(listeners: Listeners, name = 'default'): Promise<Ends | undefined> {
    return this.isOnRedis ? this.onRedis(listeners, name) : this.onPostgres(listeners, name);
  }

  private async onPostgres(listeners: Listeners, name: string): Promise<Ends> {
    const own = { search_path: 'bullmq', synchronous_commit: 'off' };
    // One connection listens, and the other does the rest.
    const connection = new pg.Pool({
      ...connectionSettings(this.config.resolved.databaseUrl, own),
      connectionTimeoutMillis: 10_000,
      max: 2,
    });
    survivePoolErrors(connection);
    const { queue, worker, close } = await registerQueue(
      name,
      { queue: connection, worker: connection },
      listeners,
    );

    return {
      queue,
      worker,
      // `addBulk` makes two temporary tables at each call, which is slow and bloats the catalog.
      push: (claims) => Promise.all(claims.map((claim) => queue.add(name, claim, KEEP_NOTHING))),
      disconnect: () => Promise.all([close(), connection.end()]),
    };
  }

  private async onRedis(listeners: Listeners, name: string): Promise<Ends | undefined> {
    const shared = this.redis.ready;
    const connection = shared && this.redis.connect?.({ maxRetriesPerRequest: null });
    if (!connection) return undefined;
    const { queue, worker, close } = await registerQueue(
      name,
      { queue: shared, worker: connection },
      listeners,
    );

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
        // With Redis away, this may never end.
        close().catch(() => undefined);
      },
    };
  }
}
