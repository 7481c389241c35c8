import type { ResponseLike } from 'discord.js';
import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { Clock, HOUR, MINUTE, SECOND } from '../../clock.js';
import { NO_GUILD } from '../../database/tables.js';
import { Log } from '../../observability/log.js';
import { MetricsService } from '../../observability/metrics.service.js';
import { formatDuration } from '../../values/duration.js';
import { HoldsStore, INVALID_WINDOW_MS } from './holds.store.js';
import { DiscordPaused } from './paused.js';
import type { Caller } from './urgency.js';

/**
 * Invalid requests in ten minutes that stop background work and direct messages, and then all
 * calls. Discord blocks the address at 10,000.
 */
export const BREAKERS = {
  guild: { background: 25, all: 100 },
  everyone: { background: 2500, all: 5000 },
};

const BLOCK = 'block';
const TWO_FACTOR = 'two_factor';
/** A 429 that concerns the whole bot and asks for more than this is a block. */
const LONG_WAIT_MS = 5 * SECOND;
const LONGEST_BLIND_PAUSE_MS = 5 * MINUTE;
/** During a block, a person's call is let through this often. Its success ends the block. */
const PROBE_EVERY_MS = 30 * SECOND;
/** After a block, one job tries. The others wait this long for its result. */
const TRIAL_MS = 2 * SECOND;

/** Stops calls to Discord, in every process, before too many refusals get the address blocked. */
@Injectable()
export class BreakersService {
  private readonly invalid: Counter;
  private readonly trips: Counter;
  /** Blocks in a row that named no wait. Each doubles the pause. */
  private blindBlocks = 0;
  private nextProbeAt = 0;
  private nextTrialAt = 0;
  private onReopened: (() => Promise<void>) | undefined;

  constructor(
    private readonly holds: HoldsStore,
    private readonly clock: Clock,
    private readonly log: Log,
    metrics: MetricsService,
  ) {
    this.invalid = metrics.counter(
      'discord_invalid_requests_total',
      'Answers that Discord counts towards blocking the address.',
      ['status'],
    );
    this.trips = metrics.counter(
      'discord_pauses_total',
      'Times that calls to Discord were paused: by a block, or by the breaker of a guild or of everyone.',
      ['cause'],
    );
    metrics.gauge(
      'discord_paused_seconds',
      'How much longer background calls to Discord are paused for every guild.',
      () => this.backgroundPauseMs / SECOND,
    );
  }

  get backgroundPauseMs(): number {
    const names = [BLOCK, 'everyone:all', 'everyone:background'];
    return Math.max(...names.map((name) => this.holds.remainingMs(name)));
  }

  /** How much longer the application's owner is taken to lack two-factor sign-in. */
  get lacksTwoFactorForMs(): number {
    return this.holds.remainingMs(TWO_FACTOR);
  }

  /** The answer of one guild that requires it holds for all of them. */
  noteLackOfTwoFactor(): Promise<void> {
    if (this.lacksTwoFactorForMs > 0) return Promise.resolve();
    this.log.warn(
      "Servers that require two-factor authentication refuse roles and moderation. Switch it on for the Discord account that owns the bot's application.",
    );
    return this.holds.place(TWO_FACTOR, HOUR);
  }

  whenReopened(listener: () => Promise<void>): void {
    this.onReopened = listener;
  }

  /** Throws if this call must not be made now. Tells whether it goes out during a block. */
  admit(caller: Caller): { isProbe: boolean } {
    const { urgency, isOptional } = caller;
    const isBackground = isOptional === true || (urgency ?? 'waiting') !== 'waiting';
    for (const scope of [scopeOf(caller), 'everyone']) {
      const waitMs = Math.max(
        this.holds.remainingMs(`${scope}:all`),
        isBackground ? this.holds.remainingMs(`${scope}:background`) : 0,
      );
      if (waitMs > 0) throw new DiscordPaused('Discord has refused too many calls.', waitMs);
    }
    if (!this.holds.has(BLOCK)) return { isProbe: false };

    const now = this.clock.millis();
    const blockedMs = this.holds.remainingMs(BLOCK);
    if (blockedMs > 0) {
      if (urgency || now < this.nextProbeAt) throw blocked(blockedMs);
      this.nextProbeAt = now + PROBE_EVERY_MS;
    } else if (urgency) {
      if (now < this.nextTrialAt) throw blocked(TRIAL_MS);
      this.nextTrialAt = now + TRIAL_MS;
    }
    return { isProbe: true };
  }

  /** For a call that was admitted, and has waited since. */
  assertNotBlocked(): void {
    const blockedMs = this.holds.remainingMs(BLOCK);
    if (blockedMs > 0) throw blocked(blockedMs);
  }

  /** Takes every answer of Discord. Throws for a block, which its library would ask into at once. */
  async hear(caller: Caller, response: ResponseLike, isProbe: boolean) {
    const { status, headers } = response;
    const scope = headers.get('x-ratelimit-scope');
    if ([401, 403, 429].includes(status) && scope !== 'shared') {
      this.invalid.inc({ status });
      this.count(scopeOf(caller)).catch((error: unknown) =>
        this.log.warn({ err: error }, 'Could not count an invalid request'),
      );
    }
    if (status !== 429) return isProbe && status < 500 ? this.reopen() : undefined;

    const waitMs = Number(headers.get('retry-after')) * SECOND;
    const isOfOneRoute = scope === 'user' || scope === 'shared';
    if (waitMs > 0 && (waitMs <= LONG_WAIT_MS || isOfOneRoute)) return undefined;
    await response.arrayBuffer().catch(() => undefined);
    throw blocked(this.block(waitMs));
  }

  /** Returns how long the block lasts. */
  private block(namedMs: number): number {
    const remainingMs = this.holds.remainingMs(BLOCK);
    if (remainingMs > 0 && !(namedMs > remainingMs + MINUTE)) return remainingMs;
    const blindMs = Math.min(SECOND * 2 ** this.blindBlocks, LONGEST_BLIND_PAUSE_MS);
    const forMs = namedMs > 0 ? Math.min(namedMs, 24 * HOUR) : blindMs;
    this.blindBlocks += 1;
    this.nextTrialAt = 0;
    this.trips.inc({ cause: 'block' });
    this.log.warn(
      { seconds: forMs / SECOND, isWaitNamed: namedMs > 0 },
      `Discord has blocked this address. Every call is paused for ${formatDuration(forMs)}.`,
    );
    void this.holds.place(BLOCK, forMs);
    return forMs;
  }

  private async reopen(): Promise<void> {
    if (!this.holds.has(BLOCK)) return;
    this.blindBlocks = this.nextProbeAt = this.nextTrialAt = 0;
    this.log.info('Discord takes calls again');
    await this.holds.lift(BLOCK);
    await this.onReopened?.().catch((error: unknown) =>
      this.log.warn({ err: error }, 'Could not wake the jobs that waited for Discord'),
    );
  }

  private async count(scope: string): Promise<void> {
    const { own, total } = await this.holds.countInvalid(scope);
    if (scope !== NO_GUILD) await this.tripAt(scope, own, BREAKERS.guild);
    await this.tripAt('everyone', total, BREAKERS.everyone);
  }

  private async tripAt(scope: string, count: number, limits: typeof BREAKERS.guild): Promise<void> {
    const stops = count >= limits.all ? 'all' : 'background';
    if (count < limits.background || this.holds.remainingMs(`${scope}:${stops}`) > 0) return;
    const isEveryone = scope === 'everyone';
    this.trips.inc({ cause: isEveryone ? 'everyone' : 'guild' });
    this.log.warn(
      { scope, invalidRequests: count },
      `Discord refuses too much. Pausing ${stops} calls for ${isEveryone ? 'every' : 'one'} server for ten minutes.`,
    );
    await this.holds.place(`${scope}:${stops}`, INVALID_WINDOW_MS);
  }
}

/** Direct messages are counted apart, since members who refuse them must not pause their guild's work. */
function scopeOf({ guildId = NO_GUILD, isOptional }: Caller): string {
  return isOptional ? `${guildId}:direct_messages` : guildId;
}

function blocked(waitMs: number): DiscordPaused {
  return new DiscordPaused('Discord has blocked this address for a while.', waitMs);
}
