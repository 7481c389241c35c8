import { LRUCache } from 'lru-cache';
import type { Clock } from '../clock.js';

/** Keeps answers for a while in this process. Callers who ask at once share one load. */
export class FreshCache<Value> {
  private readonly kept: LRUCache<string, { value: Value; until: number }>;
  private readonly loading = new Map<string, Promise<Value>>();

  /** `maxCharacters` bounds the values, written as JSON. */
  constructor(
    private readonly clock: Clock,
    maxCharacters: number,
  ) {
    this.kept = new LRUCache({
      maxSize: maxCharacters,
      sizeCalculation: (entry, key) => key.length + JSON.stringify(entry).length,
    });
  }

  /** A load that fails is not kept. */
  async get(key: string, keepMs: number, load: () => Promise<Value>): Promise<Value> {
    const kept = this.kept.get(key);
    if (kept && kept.until > this.clock.millis()) return kept.value;
    const running = this.loading.get(key);
    if (running) return running;

    const loading = load();
    this.loading.set(key, loading);
    try {
      const value = await loading;
      this.kept.set(key, { value, until: this.clock.millis() + keepMs });
      return value;
    } finally {
      this.loading.delete(key);
    }
  }
}
