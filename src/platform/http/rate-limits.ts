import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { sql } from 'kysely';
import { z } from 'zod';
import { Clock, MINUTE, SECOND } from '../clock.js';
import { Config } from '../config/config.js';
import { wholeNumberVariable } from '../config/environment.js';
import { defineRefusal } from '../errors.js';
import { Scopes } from '../tenancy/scopes.js';
import type { Tier } from '../values/tiers.js';

export const rateLimited = defineRefusal('rate_limited', 'rate_limited', 'Too many requests');

const quota = (standard: number) => wholeNumberVariable(1, 100_000_000).default(standard);

const variables = z.object({
  GALVAN_RATE_LIMIT_NONE: quota(120),
  GALVAN_RATE_LIMIT_STARTER: quota(600),
  GALVAN_RATE_LIMIT_PRO: quota(3000),
  GALVAN_RATE_LIMIT_ENTERPRISE: quota(12_000),
  GALVAN_RATE_LIMIT_FAILED_LOGINS: quota(60),
});

/** So many requests a minute. */
export interface RatePolicy {
  readonly name: string;
  readonly quota: number;
}

interface Window {
  readonly used: number;
  readonly endsAt: Date;
}

/** Counts requests in the database, so that every process shares one window. */
@Injectable()
export class RateLimits {
  readonly tiers: Readonly<Record<Tier, RatePolicy>>;
  readonly failedLogins: RatePolicy;

  constructor(
    private readonly scopes: Scopes,
    private readonly clock: Clock,
    config: Config,
  ) {
    const quotas = config.read(variables);
    this.tiers = {
      none: { name: 'key', quota: quotas.GALVAN_RATE_LIMIT_NONE },
      starter: { name: 'key', quota: quotas.GALVAN_RATE_LIMIT_STARTER },
      pro: { name: 'key', quota: quotas.GALVAN_RATE_LIMIT_PRO },
      enterprise: { name: 'key', quota: quotas.GALVAN_RATE_LIMIT_ENTERPRISE },
    };
    this.failedLogins = { name: 'failed-logins', quota: quotas.GALVAN_RATE_LIMIT_FAILED_LOGINS };
  }

  /** Counts one request, writes the `RateLimit` headers, and refuses it if it is one too many. */
  async take(reply: FastifyReply, policy: RatePolicy, subject: string): Promise<void> {
    const isOpen = this.isOpen();
    const window = await this.scopes.system().db.one(sql<Window>`
      insert into rate_windows as open (key, used, ends_at)
      values (${`${policy.name}:${subject}`}, 1, ${this.clock.after(MINUTE)})
      on conflict (key) do update
      set used = case when ${isOpen} then open.used + 1 else 1 end,
        ends_at = case when ${isOpen} then open.ends_at else excluded.ends_at end
      returning used, ends_at`);
    this.answer(reply, policy, window);
  }

  /** Refuses a subject that has used up its quota, without counting the request. */
  async assertRoom(reply: FastifyReply, policy: RatePolicy, subject: string): Promise<void> {
    const spent = await this.scopes.system().db.maybeOne(sql<Window>`
      select used + 1 as used, ends_at from rate_windows as open
      where key = ${`${policy.name}:${subject}`} and ${this.isOpen()}
        and used >= ${policy.quota}`);
    if (spent) this.answer(reply, policy, spent);
  }

  /** A window that ends far ahead is from before a clock was set back, and holds nobody. */
  private isOpen() {
    return sql`open.ends_at between ${this.clock.after(1)} and ${this.clock.after(2 * MINUTE)}`;
  }

  private answer(reply: FastifyReply, { name, quota }: RatePolicy, { used, endsAt }: Window): void {
    const seconds = Math.max(1, Math.ceil((endsAt.getTime() - this.clock.millis()) / SECOND));
    reply.header('ratelimit-policy', `"${name}";q=${quota};w=${MINUTE / SECOND}`);
    reply.header('ratelimit', `"${name}";r=${Math.max(0, quota - used)};t=${seconds}`);
    if (used <= quota) return;

    reply.header('retry-after', seconds);
    throw rateLimited(`The limit "${name}" is ${quota} a minute. Try again in ${seconds} s.`, {
      retry_after: seconds,
    });
  }
}
