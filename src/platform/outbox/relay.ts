import {
  type BeforeApplicationShutdown,
  Injectable,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { sql } from 'kysely';
import { Clock } from '../clock.js';
import { Config } from '../config/config.js';
import { Loop } from '../loop.js';
import { Log } from '../observability/log.js';
import { inTransaction } from '../tenancy/context.js';
import { Scopes } from '../tenancy/scopes.js';
import type { JobQueue } from './job.js';
import { JobRunner } from './job-runner.js';
import { Outbox } from './outbox.js';
import * as store from './outbox-store.js';
import { type OpenQueue, QueueBackend } from './queue-backend.js';

const POLL_MS = 200;
const SWEEP_LOCK = 7_426_003;

interface Channel {
  readonly spec: JobQueue;
  readonly queue: OpenQueue;
  active: number;
  /** Where the last round of the lanes stopped. */
  lastLane: string;
}

/** The worker role: moves due rows to BullMQ, no more at a time than there are free workers. */
@Injectable()
export class Relay implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly channels = new Map<string, Channel>();
  private readonly loop: Loop;

  constructor(
    private readonly config: Config,
    private readonly scopes: Scopes,
    private readonly outbox: Outbox,
    private readonly runner: JobRunner,
    private readonly backend: QueueBackend,
    private readonly clock: Clock,
    log: Log,
  ) {
    this.loop = new Loop(
      POLL_MS,
      () => this.relay(),
      (error) => log.warn({ err: error }, 'Could not relay jobs; trying again'),
    );
  }

  async onApplicationBootstrap(): Promise<void> {
    if (!this.config.runs('worker')) return;
    await this.scheduleSweeps();
    this.outbox.whenAdded(() => this.loop.wake());
    this.loop.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.loop.stop();
    await Promise.all([...this.channels.values()].map(({ queue }) => queue.close()));
  }

  backlog(): Promise<number> {
    return store.backlog(this.scopes.system().db, this.clock.now());
  }

  /** A queue opens with its first job, since an open one holds connections. */
  private channel(name: string): Channel | undefined {
    const spec = this.runner.jobs.find(({ queue }) => queue.name === name)?.queue;
    if (spec && !this.channels.has(name)) this.channels.set(name, this.open(spec));
    return this.channels.get(name);
  }

  private open(spec: JobQueue): Channel {
    const queue = this.backend.open(spec, async (claim) => {
      channel.active += 1;
      try {
        await this.runner.run(claim);
      } finally {
        channel.active -= 1;
        this.loop.wake();
      }
    });
    const channel: Channel = { spec, queue, active: 0, lastLane: '' };
    return channel;
  }

  private async relay(): Promise<void> {
    const { db } = this.scopes.system();
    for (const name of await store.promote(db, this.clock.now())) {
      const channel = this.channel(name);
      if (!channel || channel.active >= channel.spec.concurrency) continue;

      const room = channel.spec.concurrency - channel.active;
      const claims = await store.claimHeads(db, name, channel.lastLane, room);
      const wasMidway = channel.lastLane !== '';
      channel.lastLane = claims.at(-1)?.lane ?? '';
      if (claims.length > 0) await channel.queue.push(claims);
      if (wasMidway && claims.length < room) this.loop.wake();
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
