import { monitorEventLoopDelay } from 'node:perf_hooks';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock, SECOND } from '../clock.js';
import { CLASS_OF } from '../discord/budget/urgency.js';
import { INVALID_WINDOW_MS } from '../discord/budget/holds.store.js';
import { JobReviewService } from '../outbox/job-review.service.js';
import { JobRunnerService } from '../outbox/job-runner.service.js';
import { RelayService } from '../outbox/relay.service.js';
import { ScopesService } from '../tenancy/scopes.service.js';
import { MetricsService } from './metrics.service.js';

const CLASSES = [...new Set(Object.values(CLASS_OF))];

/** How far behind the work is, and how much of the process and its pool is in use. */
@Injectable()
export class LoadMetricsService implements OnApplicationShutdown {
  private readonly delays = monitorEventLoopDelay({ resolution: 20 });

  constructor(
    private readonly metrics: MetricsService,
    private readonly scopes: ScopesService,
    private readonly review: JobReviewService,
    private readonly runner: JobRunnerService,
    private readonly relay: RelayService,
    private readonly clock: Clock,
  ) {
    this.watchProcess();
    this.watchJobs();
    this.watchRefusals();
  }

  onApplicationShutdown(): void {
    this.delays.disable();
  }

  private watchProcess(): void {
    this.delays.enable();
    this.metrics.gauge(
      'event_loop_delay_seconds',
      'The longest that the event loop stood still since the last scrape.',
      () => {
        const longest = this.delays.max / 1e9;
        this.delays.reset();
        return longest;
      },
    );

    const pool = this.metrics.settable(
      'database_pool_connections',
      "This process's pool: connections that are `busy` or `idle`, work that is `waiting` for one, and the `limit`.",
      ['state'],
    );
    this.metrics.beforeScrape(async () => {
      for (const [state, count] of Object.entries(await this.scopes.poolUse()))
        pool.set({ state }, count);
    });

    const queue = this.metrics.settable('queue_up', "Whether this worker's queue works.");
    this.metrics.beforeScrape(async () => queue.set((await this.relay.whyQueueIsDead()) ? 0 : 1));
  }

  private watchJobs(): void {
    const { metrics } = this;
    const due = metrics.settable('jobs_due', 'Jobs that wait for a worker.', ['class']);
    const age = metrics.settable(
      'jobs_oldest_due_seconds',
      'How long the oldest of them has waited.',
      ['class'],
    );
    const parked = metrics.settable(
      'jobs_parked',
      "Jobs that wait for a server's admin, or for a block to end.",
    );
    const failed = metrics.settable(
      'jobs_failed',
      'Jobs that have failed for good, and are still kept.',
    );

    metrics.beforeScrape(async () => {
      const queues = await this.review.queues(this.scopes.system());
      const classOf = (name: string) =>
        CLASS_OF[this.runner.queues.get(name)?.urgency ?? 'waiting'];
      const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
      const now = this.clock.millis();
      for (const label of CLASSES) {
        const own = queues.filter(({ name }) => classOf(name) === label);
        const waits = own.map(({ oldestDueAt }) => now - (oldestDueAt?.getTime() ?? now));
        due.set({ class: label }, sum(own.map((queue) => queue.due)));
        age.set({ class: label }, Math.max(0, ...waits) / SECOND);
      }
      parked.set(sum(queues.map((queue) => queue.parked)));
      failed.set(sum(queues.map((queue) => queue.failed)));
    });
  }

  private watchRefusals(): void {
    const recent = this.metrics.settable(
      'discord_invalid_requests_recent',
      'Invalid requests of all processes in the last ten minutes. Discord blocks the address at 10,000.',
    );
    this.metrics.beforeScrape(async () => {
      const { count } = await this.scopes.system().db.one(sql<{ count: number }>`
        select coalesce(sum(count), 0)::integer as count from discord_invalid_requests
        where minute >= ${this.clock.after(-INVALID_WINDOW_MS)}`);
      recent.set(count);
    });
  }
}
