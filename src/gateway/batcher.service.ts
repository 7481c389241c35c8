import { Injectable } from '@nestjs/common';
import type { Counter, Histogram } from 'prom-client';
import { Log, Loop, MetricsService } from '../platform/index.js';
import { Batch, type Session } from './batch.js';
import { BatchWriterService } from './batch-writer.service.js';

const COMMIT_EVERY_MS = 100;
const LARGEST_BATCH = 10_000;
const BATCHES_AHEAD = 2;
const EVENTS_A_TURN = 250;

/** Holds events in memory until they are committed, oldest batch first. */
@Injectable()
export class BatcherService {
  private open = new Batch();
  private readonly sealed: Batch[] = [];
  private onPressure: ((isBehind: boolean) => void) | undefined;
  private isFailing = false;
  private lastCommittedSeal = 0;
  private writing: Promise<void> | undefined;
  private readonly loop: Loop;
  private readonly committed: Counter;
  private readonly durations: Histogram;

  constructor(
    private readonly writer: BatchWriterService,
    private readonly log: Log,
    metrics: MetricsService,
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

  get isBehind(): boolean {
    return this.isFailing || this.waiting >= LARGEST_BATCH;
  }

  /** Whatever arrived before this `performance.now` is committed. */
  get committedUntil(): number {
    const isEmpty = this.sealed.length === 0 && this.open.places.size === 0;
    return isEmpty ? performance.now() : this.lastCommittedSeal;
  }

  get waitingShardIds(): number[] {
    return [...this.sealed, this.open].flatMap(({ places }) => [...places.keys()]);
  }

  /** Forgets what is not committed. Once this resolves, none of it will be. */
  async discard(): Promise<void> {
    this.sealed.length = 0;
    this.isFailing = false;
    this.open = new Batch();
    await this.writing?.catch(() => undefined);
  }

  /** `onPressure` is told when commits fall behind the events, and when they have caught up. */
  start(onPressure: (isBehind: boolean) => void): void {
    this.onPressure = onPressure;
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
      this.reportPressure();
      this.loop.wake();
    } else if (this.sealed.length > 0 && this.open.size % EVENTS_A_TURN === EVENTS_A_TURN - 1) {
      this.giveWay();
    }
    this.open.reach(session, sequence);
    return this.open;
  }

  /**
   * In a flood, Node would read megabytes between any two statements, and leave the database idle.
   * Short turns keep both at work.
   */
  private giveWay(): void {
    this.onPressure?.(true);
    setTimeout(() => this.reportPressure(), 1);
  }

  /** While commits fail, reading goes on, so that commands are answered and heartbeats heard. */
  private reportPressure(): void {
    this.onPressure?.(!this.isFailing && this.sealed.length >= BATCHES_AHEAD);
  }

  private seal(): void {
    this.open.sealedAt = performance.now();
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
      try {
        this.writing = this.writer.write(batch);
        await this.writing;
        if (this.sealed[0] === batch) this.sealed.shift();
      } finally {
        this.isFailing = this.sealed[0] === batch;
        this.reportPressure();
      }
      stopTimer();
      this.lastCommittedSeal = batch.sealedAt;
      this.committed.inc(batch.size);
      for (const { session, sequence } of batch.places.values()) session.committed = sequence;
    }
  }
}
