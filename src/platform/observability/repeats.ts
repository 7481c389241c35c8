import { LRUCache } from 'lru-cache';

const MOST_A_MINUTE = 20;
const WINDOW_MS = 60_000;

/** Counts warnings by their message, so that an outage does not log one for each job or request. */
export class Repeats {
  private readonly windows = new LRUCache<string, { endsAt: number; count: number }>({ max: 500 });

  /** Nothing if this one is to be left out. Otherwise, how many were left out before it. */
  admit(message: string, now: number): { leftOut: number } | undefined {
    const window = this.windows.get(message);
    if (window && now < window.endsAt) {
      window.count += 1;
      return window.count > MOST_A_MINUTE ? undefined : { leftOut: 0 };
    }
    this.windows.set(message, { endsAt: now + WINDOW_MS, count: 1 });
    return { leftOut: Math.max(0, (window?.count ?? 0) - MOST_A_MINUTE) };
  }
}
