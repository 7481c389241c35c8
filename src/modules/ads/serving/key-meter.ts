import { DAY, MINUTE, SECOND } from '../../../platform/index.js';
import type { Publisher } from '../accounts/accounts.entities.js';

export const RATE_TIERS = [
  { name: 'probation', clicks: 0, perMinute: 100 },
  { name: 'standard', clicks: 50, perMinute: 250 },
  { name: 'pro', clicks: 250, perMinute: 500 },
  { name: 'enterprise', clicks: 750, perMinute: 1000 },
] as const;

export type Reading = Pick<
  Publisher,
  | 'id'
  | 'maxBots'
  | 'recentClicks'
  | 'bots'
  | 'minuteStartedAt'
  | 'minuteRequests'
  | 'minuteChallenges'
>;

export function secondsUntil(then: number, now: number): number {
  return Math.max(1, Math.ceil((then - now) / SECOND));
}

/** A key's use of its current minute, which starts with its first call. */
export class KeyMeter {
  readonly id: string;
  readonly tier: (typeof RATE_TIERS)[number];
  readonly startedAt: number;
  readonly bots: Map<string, number>;
  readonly calls: { requests: number; challenges: number };
  botsChanged = false;
  private readonly maxBots: number;

  constructor(
    reading: Reading,
    private readonly now: number,
  ) {
    const isCurrent = now < reading.minuteStartedAt.getTime() + MINUTE;
    this.id = reading.id;
    this.maxBots = reading.maxBots;
    this.tier =
      RATE_TIERS.findLast(({ clicks }) => reading.recentClicks >= clicks) ?? RATE_TIERS[0];
    this.startedAt = isCurrent ? reading.minuteStartedAt.getTime() : now;
    this.bots = new Map(Object.entries(reading.bots).filter(([, seenAt]) => seenAt > now - DAY));
    this.calls = {
      requests: isCurrent ? reading.minuteRequests : 0,
      challenges: isCurrent ? reading.minuteChallenges : 0,
    };
  }

  get botCount(): number {
    return Math.max(1, Math.min(this.bots.size, this.maxBots));
  }

  get limit(): number {
    return this.tier.perMinute * this.botCount;
  }

  get retryAfterSeconds(): number {
    return secondsUntil(this.startedAt + MINUTE, this.now);
  }

  /** Counts a call, and returns how much of the limit is used with it: 1 is all of it. */
  count(kind: 'requests' | 'challenges', botId: string): number {
    const seenAt = this.bots.get(botId);
    if (seenAt === undefined ? this.bots.size < this.maxBots : seenAt < this.now - MINUTE) {
      this.bots.set(botId, this.now);
      this.botsChanged = true;
    }
    this.calls[kind] += 1;
    return this.calls[kind] / this.limit;
  }
}
