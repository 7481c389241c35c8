import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { MINUTE, SECOND } from '../clock.js';

/** Work that is quicker than this is left to the rate limits. */
const FREE_MS = 20;
/** Each further millisecond of work is followed by this many of rest. */
const REST_FOR_WORK = 6;
/** The rest that a guild has in hand after a quiet while. */
const SAVED_REST_MS = 3 * SECOND;
const LONGEST_REST_MS = 5 * SECOND;
/** Between pieces that waited for the same rest, so that they do not all start together. */
const STAGGER_MS = 250;

/**
 * Keeps a guild's costly work to a part of the machine's time. A limit on how much runs at once is
 * not enough: one piece after another would still take a whole core.
 */
export class WorkPace {
  private readonly restsUntil = new LRUCache<string, number>({ max: 10_000, ttl: MINUTE });

  constructor(
    private readonly time = { now: () => performance.now(), sleep: (ms: number) => sleep(ms) },
  ) {}

  async run<T>(guildId: string, work: () => Promise<T>): Promise<T> {
    await this.rest(guildId);
    const startedAt = this.time.now();
    try {
      return await work();
    } finally {
      const now = this.time.now();
      const restMs = Math.max(0, now - startedAt - FREE_MS) * REST_FOR_WORK;
      const from = Math.max(this.restsUntil.get(guildId) ?? -Infinity, now - SAVED_REST_MS);
      this.restsUntil.set(guildId, Math.min(from + restMs, now + LONGEST_REST_MS));
    }
  }

  private async rest(guildId: string): Promise<void> {
    const leftMs = (): number => (this.restsUntil.get(guildId) ?? 0) - this.time.now();
    if (leftMs() <= 0) return;
    // Other work of the guild may prolong the rest, but not for ever.
    const latest = this.time.now() + 2 * LONGEST_REST_MS;
    while (leftMs() > 0 && this.time.now() < latest) await this.time.sleep(leftMs());
    this.restsUntil.set(guildId, this.time.now() + Math.max(leftMs(), STAGGER_MS));
  }
}
