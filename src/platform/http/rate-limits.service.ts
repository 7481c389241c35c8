import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Clock, MINUTE, SECOND } from '../clock.js';
import { Config } from '../config/config.js';
import { wholeNumberVariable } from '../config/environment.js';
import { defineRefusal } from '../errors.js';
import type { Tier } from '../values/tiers.js';
import { RateWindowsService, type Window } from './rate-windows.service.js';

export const rateLimited = defineRefusal('rate_limited', 'rate_limited', 'Too many requests');

const quota = (standard: number) => wholeNumberVariable(1, 100_000_000).default(standard);

const variables = z.object({
  GALVAN_RATE_LIMIT_NONE: quota(120),
  GALVAN_RATE_LIMIT_STARTER: quota(600),
  GALVAN_RATE_LIMIT_PRO: quota(3000),
  GALVAN_RATE_LIMIT_ENTERPRISE: quota(12_000),
  GALVAN_RATE_LIMIT_SESSION: quota(3000),
  GALVAN_RATE_LIMIT_FAILED_LOGINS: quota(60),
});

/** So many requests a minute. */
export interface RatePolicy {
  readonly name: string;
  readonly quota: number;
}

/** Holds callers to their quotas, and tells them where they stand. */
@Injectable()
export class RateLimitsService {
  readonly tiers: Readonly<Record<Tier, RatePolicy>>;
  readonly sessions: RatePolicy;
  readonly failedLogins: RatePolicy;

  constructor(
    private readonly windows: RateWindowsService,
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
    this.sessions = { name: 'session', quota: quotas.GALVAN_RATE_LIMIT_SESSION };
    this.failedLogins = { name: 'failed-logins', quota: quotas.GALVAN_RATE_LIMIT_FAILED_LOGINS };
  }

  /** Counts one request, writes the `RateLimit` headers, and refuses it if it is one too many. */
  async take(reply: FastifyReply, policy: RatePolicy, subject: string): Promise<void> {
    this.answer(reply, policy, await this.windows.count(`${policy.name}:${subject}`));
  }

  /** Refuses a subject that has used up its quota, without counting the request. */
  async assertRoom(reply: FastifyReply, policy: RatePolicy, subject: string): Promise<void> {
    const window = await this.windows.read(`${policy.name}:${subject}`);
    if (window && window.used >= policy.quota)
      this.answer(reply, policy, { ...window, used: window.used + 1 });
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
