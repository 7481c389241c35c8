import { hash } from 'node:crypto';
import { RateLimitError } from '@discordjs/rest';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { Clock, MINUTE, SECOND } from '../clock.js';
import { isTransient } from '../database/failures.js';
import { NO_GUILD } from '../database/tables.js';
import { isOutage, isRejection } from '../discord/failures.js';
import { messageOf } from '../errors.js';
import { Catalog, indexByName, type Marked } from '../features/catalog.js';
import { Faults } from '../observability/faults.js';
import { Log } from '../observability/log.js';
import { Metrics } from '../observability/metrics.js';
import { Problems } from '../problems/problems.js';
import { SYSTEM } from '../tenancy/context.js';
import { Scopes } from '../tenancy/scopes.js';
import { storable } from '../values/text.js';
import { type Job, type JobHandler, jobHandlers, RetryLater } from './job.js';
import * as store from './outbox-store.js';

const NONCE_LENGTH = 25;
const LONGEST_BACKOFF = 10 * MINUTE;

/** Runs one claimed job and records how it ended. */
@Injectable()
export class JobRunner implements OnModuleInit {
  private handlers = new Map<string, Marked<JobHandler>>();
  private readonly outcomes: Counter;

  constructor(
    private readonly catalog: Catalog,
    private readonly scopes: Scopes,
    private readonly problems: Problems,
    private readonly faults: Faults,
    private readonly clock: Clock,
    private readonly log: Log,
    metrics: Metrics,
  ) {
    this.outcomes = metrics.counter('jobs_total', 'Job attempts.', ['job', 'outcome']);
  }

  onModuleInit(): void {
    this.handlers = indexByName(
      'job',
      this.catalog.find(jobHandlers),
      ({ entry }) => entry.job.name,
    );
  }

  get jobs(): Job[] {
    return [...this.handlers.values()].map(({ entry }) => entry.job);
  }

  async run(claim: store.Claim): Promise<void> {
    const { db } = this.scopes.system();
    const started = await store.start(db, claim);
    if (!started) return;

    const handler = this.handlers.get(started.job);
    const renewal = setInterval(() => {
      store
        .renewLease(db, claim)
        .catch((error: unknown) => this.log.warn({ err: error }, 'Could not renew a lease'));
    }, store.LEASE_MS / 3);

    try {
      // During an upgrade, a newer process may add a kind of job that this one has not heard of.
      if (!handler) throw new RetryLater(MINUTE);
      await this.invoke(handler, started);
      const { everyMs } = handler.entry.job;
      if (everyMs) await this.postpone(started, everyMs, 0);
      else await store.finish(db, claim);
      this.outcomes.inc({ job: started.job, outcome: 'done' });
    } catch (error) {
      if (error instanceof RetryLater) await this.postpone(started, error.delayMs);
      else if (error instanceof RateLimitError) await this.postpone(started, error.retryAfter);
      else if (handler) await this.fail(handler.entry.job, started, error);
    } finally {
      clearInterval(renewal);
    }
  }

  private invoke(
    { instance, entry }: Marked<JobHandler>,
    started: store.StartedJob,
  ): Promise<void> {
    const cause = `job:${started.id}`;
    const scope = {
      guild: () => this.scopes.guild(started.guildId, SYSTEM, cause),
      system: () => this.scopes.system(SYSTEM, cause),
    };
    const nonce = hash('sha256', `${started.guildId} ${cause}`, 'base64url').slice(0, NONCE_LENGTH);
    return entry.run(instance, scope, started.payload, {
      id: started.id,
      attempt: started.attempts,
      nonce,
    });
  }

  private postpone(
    started: store.StartedJob,
    delayMs: number,
    attempts = started.attempts - 1,
  ): Promise<void> {
    const dueAt = this.clock.after(delayMs);
    return store.setBack(this.scopes.system().db, started, {
      state: 'retrying',
      dueAt,
      attempts,
      error: null,
    });
  }

  private async fail(job: Job, started: store.StartedJob, error: unknown): Promise<void> {
    const { guildId, attempts } = started;
    const expected = isRejection(error) || isOutage(error) || isTransient(error);
    if (expected) this.log.warn({ err: error, job: job.name, guildId, attempts }, 'A job failed');
    const reason = expected
      ? storable(messageOf(error))
      : `error ${this.faults.report(error, `job ${job.name}`, { guildId })}`;

    const isFinal =
      attempts >= job.maxAttempts || (isRejection(error) && Number.isFinite(job.maxAttempts));
    this.outcomes.inc({ job: job.name, outcome: isFinal ? 'failed' : 'retried' });
    if (isFinal && guildId !== NO_GUILD) {
      await this.problems.raise(this.scopes.guild(guildId), {
        key: `job:${job.name}`,
        code: 'delivery_failed',
        message: `${job.title} failed: ${reason}.`,
        fix: "Check the bot's permissions. If they are right, tell the bot's operator.",
      });
    }
    await store.setBack(this.scopes.system().db, started, {
      state: isFinal ? 'failed' : 'retrying',
      dueAt: this.clock.after(
        isFinal ? 0 : Math.min(SECOND * 2 ** (attempts - 1), LONGEST_BACKOFF),
      ),
      attempts,
      error: reason,
    });
  }
}
