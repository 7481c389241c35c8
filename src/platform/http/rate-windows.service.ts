import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import { Clock, MINUTE } from '../clock.js';
import { FairSlots } from '../fair-slots.js';
import { RedisClient, REDIS_PREFIX } from '../redis/redis.client.js';
import { ScopesService } from '../tenancy/scopes.service.js';

export interface Window {
  readonly used: number;
  readonly endsAt: Date;
}

/** Adds ARGV[1] to a window of ARGV[2] ms. Returns its count and the milliseconds that are left. */
const COUNT = `
  if ARGV[1] == '0' and redis.call('exists', KEYS[1]) == 0 then return { 0, 0 } end
  local used = redis.call('incrby', KEYS[1], ARGV[1])
  if redis.call('pttl', KEYS[1]) < 0 then redis.call('pexpire', KEYS[1], ARGV[2]) end
  return { used, redis.call('pttl', KEYS[1]) }`;
const counted = z.tuple([z.number(), z.number()]);

/** Counts requests where every process sees them: in Redis while it answers, else in the database. */
@Injectable()
export class RateWindowsService {
  /** Counts of one key wait for the same row, so they wait here, without a connection. */
  private readonly counts = new FairSlots(Infinity, 1);

  constructor(
    private readonly redis: RedisClient,
    private readonly scopes: ScopesService,
    private readonly clock: Clock,
  ) {}

  async count(key: string, lengthMs = MINUTE): Promise<Window> {
    return (
      (await this.addInRedis(key, 1, lengthMs)) ??
      this.counts.run(key, () => this.countInDatabase(key, lengthMs))
    );
  }

  /** For a window of a minute or less. */
  async read(key: string): Promise<Window | undefined> {
    return (
      (await this.addInRedis(key, 0, MINUTE)) ??
      this.scopes.system().db.maybeOne(sql<Window>`
        select used, ends_at from rate_windows as open where key = ${key} and ${this.isOpen(MINUTE)}`)
    );
  }

  private addInRedis(key: string, amount: number, lengthMs: number): Promise<Window | undefined> {
    return this.redis.attempt(async (client) => {
      const reply = await client.eval(COUNT, 1, `${REDIS_PREFIX}-rate:${key}`, amount, lengthMs);
      const [used, leftMs] = counted.parse(reply);
      return { used, endsAt: this.clock.after(leftMs) };
    });
  }

  /** A count that a crash loses does no harm, so it does not wait for the disk. */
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
