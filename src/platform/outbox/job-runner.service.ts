import { hash } from 'node:crypto';
import { HTTPError, RateLimitError } from 'discord.js';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { Clock, HOUR, MINUTE } from '../clock.js';
import { isTransient } from '../database/failures.js';
import { NO_GUILD } from '../database/tables.js';
import { DiscordPaused } from '../discord/budget/paused.js';
import { isOutage, isRejection } from '../discord/failures.js';
import { Blocked } from '../discord/obstacles/obstacle.js';
import { messageOf } from '../errors.js';
import { CatalogService, indexByName, type Marked } from '../features/catalog.service.js';
import { FaultsService } from '../observability/faults.service.js';
import { Log } from '../observability/log.js';
import { MetricsService } from '../observability/metrics.service.js';
import { ProblemsService } from '../problems/problems.service.js';
import { SYSTEM } from '../tenancy/context.js';
import { ScopesService } from '../tenancy/scopes.service.js';
import { storable } from '../values/text.js';
import { ATTEMPTS_IN_AN_OUTAGE, backoffMs } from './backoff.js';
import { type Job, type JobHandler, jobHandlers, RetryLater } from './job.js';
import * as store from './outbox.store.js';
import { DISCORD_BLOCK, trimParked } from './parking.js';
import { type JobQueue, QUEUES } from './queues.js';

const NONCE_LENGTH = 25;
/** A parked job looks for itself this often, in case the end of its cause was missed. */
const PARKED_FOR_MS = 6 * HOUR;

/** Runs one claimed job and records how it ended. */
@Injectable()
export class JobRunnerService implements OnModuleInit {
  private handlers = new Map<string, Marked<JobHandler>>();
  /** By name, the most urgent first. */
  queues = new Map<string, JobQueue>();
  private readonly outcomes: Counter;

  constructor(
    private readonly catalog: CatalogService,
    private readonly scopes: ScopesService,
    private readonly problems: ProblemsService,
    private readonly faults: FaultsService,
    private readonly clock: Clock,
    private readonly log: Log,
    metrics: MetricsService,
  ) {
    this.outcomes = metrics.counter('jobs_total', 'Job attempts.', ['job', 'outcome']);
  }

  onModuleInit(): void {
    this.handlers = indexByName(
      'job',
      this.catalog.find(jobHandlers),
      ({ entry }) => entry.job.name,
    );
    const queues = [...Object.values(QUEUES), ...this.jobs.map(({ queue }) => queue)];
    this.queues = new Map(queues.map((queue) => [queue.name, queue]));
  }

  get jobs(): Job[] {
    return [...this.handlers.values()].map(({ entry }) => entry.job);
  }

  async run(claim: store.Claim): Promise<void> {
    const { db } = this.scopes.system();
    const started = await store.start(db, claim, this.clock.now());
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
      else await store.finish(db, started);
      await this.leaveCause(started);
      this.outcomes.inc({ job: started.job, outcome: 'done' });
    } catch (error) {
      if (error instanceof RetryLater) await this.postpone(started, error.delayMs);
      else if (error instanceof Blocked && handler && started.guildId !== NO_GUILD)
        await this.park(handler.entry.job, started, error);
      else if (error instanceof DiscordPaused) await this.waitOutPause(started, error);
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
    const urgency = this.queues.get(started.queue)?.urgency ?? 'waiting';
    const doubt = started.doubt ?? undefined;
    const scope = {
      guild: () => ({ ...this.scopes.guild(started.guildId, SYSTEM, cause), urgency, doubt }),
      system: () => ({ ...this.scopes.system(SYSTEM, cause), urgency, doubt }),
    };
    const nonce = hash('sha256', `${started.guildId} ${cause}`, 'base64url').slice(0, NONCE_LENGTH);
    return entry.run(instance, scope, started.payload, {
      id: started.id,
      attempt: started.attempts,
      nonce,
    });
  }

  /** The job is parked before the problem is raised, so that whatever clears the problem wakes it. */
  private async park(job: Job, started: store.StartedJob, blocked: Blocked): Promise<void> {
    const { obstacle, effect = `${job.title} is on hold.` } = blocked;
    const { db } = this.scopes.system();
    await store.setBack(db, started, {
      state: 'parked',
      dueAt: obstacle.retryAt ?? this.clock.after(PARKED_FOR_MS),
      attempts: started.attempts - 1,
      error: obstacle.message,
      parkedOn: obstacle.key,
    });
    if (started.key === null) await trimParked(db, started.guildId, job.name, obstacle.key);
    await this.problems.raise(this.scopes.guild(started.guildId), obstacle, effect);
    if (started.parkedOn !== obstacle.key) await this.leaveCause(started);
    this.outcomes.inc({ job: job.name, outcome: 'parked' });
  }

  /** The problem that the job was parked on may hold nothing else up. */
  private async leaveCause({ guildId, parkedOn }: store.StartedJob): Promise<void> {
    if (parkedOn && parkedOn !== DISCORD_BLOCK)
      await this.problems.review(this.scopes.guild(guildId));
  }

  private waitOutPause(started: store.StartedJob, paused: DiscordPaused): Promise<void> {
    return store.setBack(this.scopes.system().db, started, {
      state: 'parked',
      dueAt: this.clock.after(paused.retryAfter),
      attempts: started.attempts - 1,
      error: paused.message,
      parkedOn: DISCORD_BLOCK,
      // The block may have met the library's repeat of a call that had worked.
      failedAt: this.clock.now(),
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

    const isUnanswered = error instanceof HTTPError;
    const most = Math.max(job.maxAttempts, isUnanswered ? ATTEMPTS_IN_AN_OUTAGE : 0);
    const isFinal = attempts >= most || (isRejection(error) && Number.isFinite(job.maxAttempts));
    this.outcomes.inc({ job: job.name, outcome: isFinal ? 'failed' : 'retried' });
    if (isFinal && guildId !== NO_GUILD) {
      await this.problems.raise(this.scopes.guild(guildId), {
        key: store.failedJobProblem(job.name),
        code: 'delivery_failed',
        message: `${job.title} failed: ${reason}.`,
        fix: "Check the bot's permissions. If they are right, tell the bot's operator.",
      });
    }
    await store.setBack(this.scopes.system().db, started, {
      state: isFinal ? 'failed' : 'retrying',
      dueAt: this.clock.after(isFinal ? 0 : backoffMs(attempts, isUnanswered)),
      attempts,
      error: reason,
      failedAt: this.clock.now(),
    });
  }
}
