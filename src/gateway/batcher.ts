import { Injectable } from '@nestjs/common';
import type { Counter, Histogram } from 'prom-client';
import { Log, Loop, Metrics } from '../platform/index.js';
import { Batch, type Session } from './batch.js';
import { BatchWriter } from './batch-writer.js';

const COMMIT_EVERY_MS = 100;
const LARGEST_BATCH = 10_000;

/** Holds events in memory until they are committed, oldest batch first. */
@Injectable()
export class Batcher {
  private open = new Batch();
  private readonly sealed: Batch[] = [];
  private readonly loop: Loop;
  private readonly committed: Counter;
  private readonly durations: Histogram;

  constructor(
    private readonly writer: BatchWriter,
    private readonly log: Log,
    metrics: Metrics,
  ) {
    this.loop = new Loop(
      COMMIT_EVERY_MS,
      () => this.commitWaiting(),
      (error) =>
        log.warn({ err: error, waiting: this.waiting }, 'Could not commit activity; trying again'),
    );
    this.committed = metrics.counter('gateway_events_total', 'Events committed.');
    this.durations = metrics.seconds('gateway_commit', 'Time to commit a batch.');
    metrics.gauge(
      'gateway_events_waiting',
      'Events received and not yet committed.',
      () => this.waiting,
    );
  }

  get waiting(): number {
    return this.sealed.reduce((sum, batch) => sum + batch.size, this.open.size);
  }

  start(): void {
    this.loop.start();
  }

  /** What cannot be committed now is not lost: the next process resumes from before it. */
  async stop(): Promise<void> {
    await this.loop.stop();
    await this.commitWaiting().catch((error: unknown) =>
      this.log.warn({ err: error }, 'Stopped with activity left to replay'),
    );
  }

  /** The batch that takes whatever belongs to this place in a session. */
  at(session: Session, sequence: number): Batch {
    if (this.open.size >= LARGEST_BATCH) {
      this.seal();
      this.loop.wake();
    }
    this.open.reach(session, sequence);
    return this.open;
  }

  private seal(): void {
    this.sealed.push(this.open);
    this.open = new Batch();
  }

  private async commitWaiting(): Promise<void> {
    await this.commitSealed();
    if (this.open.places.size === 0) return;
    this.seal();
    await this.commitSealed();
  }

  private async commitSealed(): Promise<void> {
    for (let [batch] = this.sealed; batch; [batch] = this.sealed) {
      const stopTimer = this.durations.startTimer();
      await this.writer.write(batch);
      stopTimer();
      this.sealed.shift();
      this.committed.inc(batch.size);
      for (const { session, sequence } of batch.places.values()) session.committed = sequence;
    }
  }
}
