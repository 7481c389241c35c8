import { Injectable } from '@nestjs/common';
import type { Redis } from 'ioredis';
import { sql } from 'kysely';
import { RateLimiterRedis, type RateLimiterRes } from 'rate-limiter-flexible';
import { Clock, MINUTE, SECOND } from '../clock.js';
import { FairSlots } from '../fair-slots.js';
import { RedisClient, REDIS_PREFIX } from '../redis/redis.client.js';
import { ScopesService } from '../tenancy/scopes.service.js';

export interface Window {
  readonly used: number;
  readonly endsAt: Date;
}

/** It only counts, with `penalty`, which never refuses. Each caller knows its own quota. */
function limiterOn(storeClient: Redis): RateLimiterRedis {
  const keyPrefix = `${REDIS_PREFIX}-rate`;
  return new RateLimiterRedis({ storeClient, keyPrefix, points: 1, duration: MINUTE / SECOND });
}

/** Counts requests where every process sees them: in Redis while it answers, else in the database. */
@Injectable()
export class RateWindowsService {
  /** Counts of one key wait for the same row, so they wait here, without a connection. */
  private readonly counts = new FairSlots(Infinity, 1);
  private limiter: RateLimiterRedis | undefined;

  constructor(
    private readonly redis: RedisClient,
    private readonly scopes: ScopesService,
    private readonly clock: Clock,
  ) {}

  /** Redis rounds the length down to whole seconds, one at least. */
  async count(key: string, lengthMs = MINUTE): Promise<Window> {
    const length = { customDuration: lengthMs / SECOND };
    return (
      (await this.inRedis((limiter) => limiter.penalty(key, 1, length))) ??
      this.counts.run(key, () => this.countInDatabase(key, lengthMs))
    );
  }

  /** For a window of a minute or less. */
  async read(key: string): Promise<Window | undefined> {
    return (
      (await this.inRedis((limiter) => limiter.get(key))) ??
      this.scopes.system().db.maybeOne(sql<Window>`
        select used, ends_at from rate_windows as open where key = ${key} and ${this.isOpen(MINUTE)}`)
    );
  }

  private inRedis(
    ask: (limiter: RateLimiterRedis) => Promise<RateLimiterRes | null>,
  ): Promise<Window | undefined> {
    return this.redis.attempt(async (client) => {
      const window = await ask((this.limiter ??= limiterOn(client)));
      return {
        used: window?.consumedPoints ?? 0,
        endsAt: this.clock.after(window?.msBeforeNext ?? 0),
      };
    });
  }

  /**
   * The library's PostgreSQL store ignores `Clock`, and locks a caller out for as long as a clock was
   * set back. A count that a crash loses does no harm, so it does not wait for the disk.
   */
  private countInDatabase(key: string, lengthMs: number): Promise<Window> {
    const isOpen = this.isOpen(lengthMs);
    return this.scopes.system().db.one(sql<Window>`
      insert into rate_windows as open (key, used, ends_at)
      values (${key}, 1, ${this.clock.after(lengthMs)})
      on conflict (key) do update
      set used = case when ${isOpen} then open.used + 1 else 1 end,
        ends_at = case when ${isOpen} then open.ends_at else excluded.ends_at end
      returning used, ends_at, set_config('synchronous_commit', 'off', true)`);
  }

  /** A window that ends far ahead is from before a clock was set back, and holds nobody. */
  private isOpen(lengthMs: number) {
    return sql`open.ends_at between ${this.clock.after(1)} and ${this.clock.after(lengthMs + MINUTE)}`;
  }
}
