import {
  DefaultWebSocketManagerOptions,
  type FetchingStrategyOptions,
  SimpleIdentifyThrottler,
} from '@discordjs/ws';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { type APIGatewayBotInfo, Routes } from 'discord-api-types/v10';
import { z } from 'zod';
import {
  Clock,
  CommandRegistration,
  Config,
  DiscordApplication,
  DiscordRest,
  Faults,
  formatDuration,
  InteractionRouter,
  Log,
  Metrics,
  MINUTE,
  On,
  readiness,
  Scopes,
  SECOND,
  StartError,
  wholeNumberVariable,
} from '../platform/index.js';
import type { Session } from './batch.js';
import { Batcher } from './batcher.js';
import { ShardCheckpoint } from './checkpoint.entity.js';
import { grantedIntents } from './intents.js';
import { Shard } from './shard.js';

const WATCH_EVERY_MS = 100;
const PULSE_EVERY_MS = 15 * SECOND;
/** A process that stood still this long, on a sleeping machine say, observed nothing meanwhile. */
const FROZEN_AFTER_MS = MINUTE;

const variables = z.object({
  GALVAN_EVENT_BUFFER: wholeNumberVariable(100, 5_000_000).default(250_000),
});

/** The gateway role: one sharded connection for every guild. */
@Injectable()
export class Gateway implements OnApplicationBootstrap, OnModuleDestroy {
  shards: readonly Shard[] = [];
  private readonly bufferLimit: number;
  private watcher: NodeJS.Timeout | undefined;
  private lastWatchAt = Date.now();
  private lastPulseAt = 0;
  private isHeldBack = false;

  constructor(
    private readonly config: Config,
    private readonly rest: DiscordRest,
    private readonly application: DiscordApplication,
    private readonly registration: CommandRegistration,
    private readonly router: InteractionRouter,
    private readonly batcher: Batcher,
    private readonly scopes: Scopes,
    private readonly faults: Faults,
    private readonly clock: Clock,
    private readonly log: Log,
    metrics: Metrics,
  ) {
    this.bufferLimit = config.read(variables).GALVAN_EVENT_BUFFER;
    metrics.gauge(
      'gateway_shards_ready',
      'Connected shards.',
      () => this.shards.filter(({ isReady }) => isReady).length,
    );
  }

  async onApplicationBootstrap(): Promise<void> {
    if (!this.config.runs('gateway')) return;
    const { intents, switchedOff } = grantedIntents(this.application);
    for (const notice of switchedOff) this.log.warn(notice);

    await this.registration
      .sync()
      .catch((error: unknown) => this.faults.report(error, 'registering the commands'));
    this.shards = await this.createShards(intents);
    this.batcher.start((isBehind) => this.shards.forEach((shard) => shard.setPaused(isBehind)));
    for (const shard of this.shards) shard.connect();
    this.lastWatchAt = Date.now();
    this.watcher = setInterval(() => this.watch(), WATCH_EVERY_MS);
  }

  async onModuleDestroy(): Promise<void> {
    clearInterval(this.watcher);
    await Promise.all(this.shards.map((shard) => shard.disconnect()));
    await this.batcher.stop();
  }

  @On(readiness)
  whyNotReady(): string | undefined {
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

  private async createShards(intents: number): Promise<Shard[]> {
    const information = await this.rest.get<APIGatewayBotInfo>(Routes.gatewayBot());
    const { shards: shardCount, session_start_limit: limit } = information;
    const stored = await this.scopes.system().db.em.find(ShardCheckpoint, { shardCount, intents });
    const sessions = new Map(
      stored.map((row): [number, Session] => [row.shardId, { ...row, committed: row.sequence }]),
    );

    // Using the day's last identify makes Discord reset the token.
    const needed = shardCount - sessions.size;
    if (needed > 0 && needed >= limit.remaining) {
      throw new StartError(
        `DISCORD_TOKEN has used up the day's identifies. They return in ${formatDuration(limit.reset_after)}.`,
      );
    }

    const options: FetchingStrategyOptions = {
      ...DefaultWebSocketManagerOptions,
      token: this.config.resolved.discordToken,
      gatewayInformation: information,
      shardCount,
      intents,
    };
    const { batcher, router, clock, faults, log } = this;
    const services = {
      batcher,
      router,
      clock,
      faults,
      log,
      throttler: new SimpleIdentifyThrottler(limit.max_concurrency),
    };
    return Array.from(
      { length: shardCount },
      (_, id) => new Shard(id, sessions.get(id), options, services),
    );
  }
}
