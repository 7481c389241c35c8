import { hash } from 'node:crypto';
import { type Allowance, GENEROUS, REAL_BUCKETS, type RouteLimits } from './route-limits.js';

export interface Verdict {
  readonly headers: Record<string, string>;
  /** The body of a 429. */
  readonly refusal?: object;
}

/** Discord does not publish its figures for each route, so a client must go by the headers. */
export class RateLimiter {
  /** By route, such as `POST /channels/:channel/messages`. They replace the usual limits. */
  readonly allowances = new Map<string, Allowance>();
  refusals = 0;
  private readonly windows = new Map<string, { endsAt: number; used: number }>();

  constructor(
    /** Calls a second, over all routes but those of interactions. */
    public globalLimit = 50,
    public routeLimits: RouteLimits = 'real',
  ) {}

  take(route: string, majorId: string, isGloballyLimited: boolean): Verdict {
    if (this.windows.size > 10_000) this.forgetEnded();
    const global = isGloballyLimited
      ? this.count('global', { limit: this.globalLimit, windowMs: 1000 })
      : undefined;
    if (global && global.remaining < 0)
      return this.refuse({ 'x-ratelimit-global': 'true' }, global.resetMs, 'global');

    const bucket = this.routeLimits === 'real' ? REAL_BUCKETS.get(route) : undefined;
    const name = bucket?.name ?? route;
    const allowance = this.allowances.get(route) ?? bucket ?? GENEROUS;
    const { remaining, resetMs } = this.count(`${name} ${majorId}`, allowance);
    const headers = {
      'x-ratelimit-bucket': hash('md5', name),
      'x-ratelimit-limit': String(allowance.limit),
      'x-ratelimit-remaining': String(Math.max(0, remaining)),
      'x-ratelimit-reset': ((Date.now() + resetMs) / 1000).toFixed(3),
      'x-ratelimit-reset-after': (resetMs / 1000).toFixed(3),
    };
    return remaining < 0 ? this.refuse(headers, resetMs, 'user') : { headers };
  }

  refuse(
    headers: Record<string, string>,
    waitMs: number,
    scope: 'user' | 'global' | 'shared',
  ): Verdict {
    this.refusals += 1;
    return {
      headers: {
        ...headers,
        'retry-after': String(Math.ceil(waitMs / 1000)),
        'x-ratelimit-scope': scope,
      },
      refusal: {
        message: 'You are being rate limited.',
        retry_after: waitMs / 1000,
        global: scope === 'global',
      },
    };
  }

  private count(
    key: string,
    { limit, windowMs }: Allowance,
  ): { remaining: number; resetMs: number } {
    const now = Date.now();
    const open = this.windows.get(key);
    const window = open && open.endsAt > now ? open : { endsAt: now + windowMs, used: 0 };
    window.used += 1;
    this.windows.set(key, window);
    return { remaining: limit - window.used, resetMs: window.endsAt - now };
  }

  private forgetEnded(): void {
    for (const [key, { endsAt }] of this.windows)
      if (endsAt <= Date.now()) this.windows.delete(key);
  }
}
