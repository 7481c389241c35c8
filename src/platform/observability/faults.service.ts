import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Counter } from 'prom-client';
import { DAY } from '../clock.js';
import { messageOf } from '../errors.js';
import { Hook, HooksService } from '../features/hooks.service.js';
import { Log } from './log.js';
import { MetricsService } from './metrics.service.js';

export interface Fault {
  readonly reference: string;
  /** What was being done, such as `command points transfer`. */
  readonly during: string;
  readonly message: string;
}

/** Runs once for a fault, however often it repeats within a day. */
export const faultReported = new Hook<[fault: Fault]>();

/** Unexpected errors. The same fault always has the same short reference. */
@Injectable()
export class FaultsService {
  private readonly recent = new LRUCache<string, true>({ max: 1000, ttl: DAY });
  private readonly count: Counter;

  constructor(
    private readonly log: Log,
    private readonly hooks: HooksService,
    metrics: MetricsService,
  ) {
    this.count = metrics.counter('faults_total', 'Unexpected errors, repeats included.');
  }

  report(error: unknown, during: string, details: Record<string, unknown> = {}): string {
    const message = messageOf(error);
    const reference = hash('sha256', `${during} ${message.replace(/\d+/g, '')}`).slice(0, 8);
    this.count.inc();
    if (this.recent.has(reference)) return reference;

    this.recent.set(reference, true);
    this.log.error({ err: error, reference, during, ...details }, 'Unexpected error');
    this.hooks.run(faultReported, { reference, during, message }).catch((failure: unknown) => {
      this.log.warn({ err: failure, reference }, 'Could not pass the error on');
    });
    return reference;
  }
}
