import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  CommandRegistrationService,
  Config,
  Log,
  MetricsService,
  MINUTE,
  On,
  readiness,
  SECOND,
  TextCommandRouterService,
  wholeNumberVariable,
} from '../platform/index.js';
import { BatcherService } from './batcher.service.js';
import { IntentsService } from './intents.service.js';
import { MemberRequesterService } from './member-requester.service.js';
import { RecoveryService } from './recovery.service.js';
import type { Shard } from './shard.js';
import { ShardSetService } from './shard-set.service.js';

const WATCH_EVERY_MS = 100;
const PULSE_EVERY_MS = 15 * SECOND;
/** A process that stood still this long, on a sleeping machine say, observed nothing meanwhile. */
const FROZEN_AFTER_MS = MINUTE;

const variables = z.object({
  GALVAN_EVENT_BUFFER: wholeNumberVariable(100, 5_000_000).default(250_000),
});

/** The gateway role: this process's part of the one sharded connection for every guild. */
@Injectable()
export class GatewayService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly bufferLimit: number;
  private watcher: NodeJS.Timeout | undefined;
  private lastWatchAt = Date.now();
  private lastPulseAt = 0;
  private isHeldBack = false;

  constructor(
    private readonly config: Config,
    private readonly shardSet: ShardSetService,
    private readonly intents: IntentsService,
    private readonly recovery: RecoveryService,
    private readonly memberRequester: MemberRequesterService,
    private readonly registration: CommandRegistrationService,
    private readonly textCommands: TextCommandRouterService,
    private readonly batcher: BatcherService,
    private readonly clock: Clock,
    private readonly log: Log,
    metrics: MetricsService,
  ) {
    this.bufferLimit = config.read(variables).GALVAN_EVENT_BUFFER;
    metrics.gauge('gateway_shards', 'Shards that this process should run.', () => shardSet.share);
    metrics.gauge(
      'gateway_shards_ready',
      'Connected shards.',
      () => this.shards.filter(({ isReady }) => isReady).length,
    );
  }

  get shards(): readonly Shard[] {
    return this.shardSet.shards;
  }

  async onApplicationBootstrap(): Promise<void> {
    await this.intents.start(this.config.runs('gateway'));
    if (!this.config.runs('gateway')) return;
    await this.textCommands.listen();
    await this.registration.start();
    this.batcher.start((isBehind) => this.shards.forEach((shard) => shard.setPaused(isBehind)));
    await this.shardSet.start((shard) => {
      if (!this.isHeldBack) shard.connect();
    });
    this.recovery.start();
    this.memberRequester.start();
    this.lastWatchAt = Date.now();
    this.watcher = setInterval(() => this.watch(), WATCH_EVERY_MS);
  }

  async onModuleDestroy(): Promise<void> {
    clearInterval(this.watcher);
    this.registration.stop();
    await Promise.all([this.recovery.stop(), this.memberRequester.stop()]);
    await this.shardSet.stop();
  }

  @On(readiness)
  whyNotReady(): string | undefined {
    if (this.shards.length < this.shardSet.share)
      return 'Another process has yet to hand shards over.';
    const away = this.shards.filter(({ isReady }) => !isReady).map(({ id }) => id);
    return away.length > 0 ? `These shards are not connected: ${away.join(', ')}.` : undefined;
  }

  /** Counts voice time up to now. */
  pulse(): void {
    this.lastPulseAt = this.clock.millis();
    for (const shard of this.shards) shard.pulse();
  }

  private watch(): void {
    if (Date.now() - this.lastWatchAt > FROZEN_AFTER_MS)
      this.shards.forEach((shard) => shard.gap());
    this.lastWatchAt = Date.now();
    for (const shard of this.shards) shard.skipLostFrames();
    if (this.clock.millis() - this.lastPulseAt >= PULSE_EVERY_MS) this.pulse();

    // With the database away, Discord holds the events instead, and replays them on the resume.
    const { waiting } = this.batcher;
    if (!this.isHeldBack && waiting >= this.bufferLimit) {
      this.isHeldBack = true;
      this.log.warn({ waiting }, 'The event buffer is full; disconnecting until it has drained');
      for (const shard of this.shards) void shard.disconnect();
    } else if (this.isHeldBack && waiting === 0) {
      this.isHeldBack = false;
      for (const shard of this.shards) shard.connect();
    }
  }
}
