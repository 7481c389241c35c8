import {
  type BeforeApplicationShutdown,
  Injectable,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { sql } from 'kysely';
import { Clock, MINUTE, SECOND } from '../clock.js';
import { Config } from '../config/config.js';
import { BreakersService } from '../discord/budget/breakers.service.js';
import { CallBudgetService } from '../discord/budget/call-budget.service.js';
import { DiscordRestClient } from '../discord/discord-rest.client.js';
import { FairSlots } from '../fair-slots.js';
import { On } from '../features/hooks.service.js';
import { Loop } from '../loop.js';
import { readiness } from '../observability/health.controller.js';
import { Log } from '../observability/log.js';
import { inTransaction } from '../tenancy/context.js';
import { ScopesService } from '../tenancy/scopes.service.js';
import { Carrier } from './carrier.js';
import { JobRunnerService } from './job-runner.service.js';
import { OutboxService } from './outbox.service.js';
import * as store from './outbox.store.js';
import { wakeAfterBlock } from './parking.js';
import { QueueBackendService } from './queue-backend.service.js';
import type { JobQueue } from './queues.js';

const POLL_MS = 200;
const SWEEP_LOCK = 7_426_003;
const FAILING_AFTER_MS = 5 * SECOND;
const STUCK_AFTER_MS = MINUTE;

/** Before every guild's id, and before the platform's. */
const START = '-1';

interface Channel {
  readonly spec: JobQueue;
  readonly workers: FairSlots;
  /** Where the last round of the guilds stopped. */
  lastGuildId: string;
}

/** The worker role: moves due rows to BullMQ, no more at a time than there are free workers. */
@Injectable()
export class RelayService implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly channels = new Map<string, Channel>();
  private readonly loop: Loop;
  private readonly carrier: Carrier;
  private steppedAt = performance.now();
  private startedJobAt = performance.now();

  constructor(
    private readonly config: Config,
    private readonly scopes: ScopesService,
    private readonly outbox: OutboxService,
    private readonly runner: JobRunnerService,
    private readonly backend: QueueBackendService,
    private readonly rest: DiscordRestClient,
    private readonly budget: CallBudgetService,
    private readonly clock: Clock,
    breakers: BreakersService,
    log: Log,
  ) {
    breakers.whenReopened(() => wakeAfterBlock(scopes.system().db));
    this.carrier = new Carrier(
      (listeners) => backend.open(listeners),
      (claim) => this.run(claim),
      (error) => log.warn({ err: error }, 'Queue error'),
    );
    this.loop = new Loop(
      POLL_MS,
      () => this.relay(),
      (error) => log.warn({ err: error }, 'Could not relay jobs; trying again'),
    );
  }

  async onApplicationBootstrap(): Promise<void> {
    if (!this.config.runs('worker')) return;
    for (const spec of this.runner.queues.values())
      this.channels.set(spec.name, {
        spec,
        workers: new FairSlots(spec.concurrency),
        lastGuildId: START,
      });
    await this.scheduleSweeps();
    this.steppedAt = performance.now();
    this.outbox.whenAdded(() => this.loop.wake());
    this.loop.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.loop.stop();
    this.budget.stopBackgroundWork();
    await this.carrier.close();
  }

  /** Redis may be away without harm, so its failures do not count. */
  @On(readiness)
  async whyQueueIsDead(): Promise<string | undefined> {
    if (!this.config.runs('worker')) return undefined;
    const isLongAgo = (at: number): boolean => performance.now() - at > STUCK_AFTER_MS;
    if (isLongAgo(this.steppedAt)) return 'No job could be fetched for a minute.';
    if (!this.backend.isOnRedis && this.carrier.failingForMs > FAILING_AFTER_MS)
      return 'The queue in the schema bullmq does not work. Run galvan doctor.';
    if (isLongAgo(this.startedJobAt) && (await store.hasUntaken(this.scopes.system().db)))
      return 'Jobs are handed to the queue, and none comes out of it.';
    return undefined;
  }

  backlog(): Promise<number> {
    return store.backlog(this.scopes.system().db, this.clock.now(), this.pausedQueues());
  }

  private pausedQueues(): string[] {
    if (this.rest.backgroundPauseMs === 0) return [];
    const queues = [...this.runner.queues.values()];
    return queues.filter(({ needsDiscord }) => needsDiscord).map(({ name }) => name);
  }

  private async relay(): Promise<void> {
    const { db } = this.scopes.system();
    await this.carrier.keepOpen();
    const withWork = await store.promote(db, this.clock.now());
    const paused = this.pausedQueues();

    for (const [name, channel] of this.channels) {
      const room = channel.workers.free;
      if (room <= 0 || !withWork.includes(name) || paused.includes(name)) continue;
      const { concurrency, perGuild = Math.ceil(concurrency / 4) } = channel.spec;
      const { claims, isRoundOver } = await store.claimHeads(
        db,
        { name, perGuild },
        channel.lastGuildId,
        room,
      );
      const wasMidway = channel.lastGuildId !== START;
      channel.lastGuildId = isRoundOver ? START : (claims.at(-1)?.guildId ?? channel.lastGuildId);
      if (claims.length > 0) await this.carrier.push(claims);
      if (isRoundOver && (wasMidway || claims.length > 0)) this.loop.wake();
    }
    this.steppedAt = performance.now();
  }

  /** A job that another process claimed may have to wait here for a worker of its kind. */
  private async run(claim: store.Claim): Promise<void> {
    this.startedJobAt = performance.now();
    const channel = this.channels.get(claim.queue ?? 'default');
    try {
      await (channel?.workers.run('', () => this.runner.run(claim)) ?? this.runner.run(claim));
    } finally {
      this.loop.wake();
    }
  }

  private scheduleSweeps(): Promise<void> {
    return inTransaction(this.scopes.system(), async (tx) => {
      await tx.db.run(sql`select pg_advisory_xact_lock(${SWEEP_LOCK})`);
      for (const job of this.runner.jobs) {
        if (job.everyMs && !(await store.isPending(tx.db, job.name))) {
          await this.outbox.add(tx, job, {}, { dueAt: this.clock.after(job.everyMs) });
        }
      }
    });
  }
}
