import { DefaultWebSocketManagerOptions, type FetchingStrategyOptions } from '@discordjs/ws';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  Config,
  FaultsService,
  InteractionRouterService,
  TextCommandRouterService,
  Log,
  Loop,
  SECOND,
  wholeNumberVariable,
} from '../platform/index.js';
import { BatcherService } from './batcher.service.js';
import { IdentifiesService } from './identifies.service.js';
import { IntentsService } from './intents.service.js';
import { LeasesService } from './leases.service.js';
import { PresenceService } from './presence.service.js';
import { Shard, type ShardServices } from './shard.js';

const BALANCE_EVERY_MS = 500;
const CONFIRMED_FOR_MS = 2 * SECOND;

const variables = z.object({ GALVAN_SHARD_COUNT: wholeNumberVariable(1, 10_000).optional() });

type SharedOptions = Omit<FetchingStrategyOptions, 'shardCount' | 'intents'>;

/** The shards that this process runs, kept in step with its leases. */
@Injectable()
export class ShardSetService {
  shards: readonly Shard[] = [];
  /** How many it should have. It has fewer while another process has yet to let go. */
  share = 0;
  readonly configuredCount: number | undefined;
  private readonly services: ShardServices;
  private loop: Loop | undefined;
  private confirmedAt = -Infinity;

  constructor(
    private readonly config: Config,
    private readonly presence: PresenceService,
    private readonly leases: LeasesService,
    private readonly identifies: IdentifiesService,
    private readonly intents: IntentsService,
    private readonly batcher: BatcherService,
    private readonly log: Log,
    router: InteractionRouterService,
    textCommands: TextCommandRouterService,
    clock: Clock,
    faults: FaultsService,
  ) {
    this.configuredCount = config.read(variables).GALVAN_SHARD_COUNT;
    const isLeaseFresh = (): boolean => performance.now() - this.confirmedAt < CONFIRMED_FOR_MS;
    this.services = { batcher, router, textCommands, clock, faults, log, identifies, isLeaseFresh };
  }

  async start(onGained: (shard: Shard) => void): Promise<void> {
    const information = await this.identifies.information();
    const options: SharedOptions = {
      ...DefaultWebSocketManagerOptions,
      token: this.config.resolved.discordToken,
      gatewayInformation: information,
    };
    await this.presence.enter();
    const count = await this.leases.plan(this.configuredCount, information.shards);
    if (this.configuredCount && count !== this.configuredCount)
      this.log.warn(`Discord has refused GALVAN_SHARD_COUNT, so there are ${count} shards.`);
    await this.balance(options, onGained);
    this.loop = new Loop(
      BALANCE_EVERY_MS,
      () => this.balance(options, onGained),
      (error) => this.log.warn({ err: error }, 'Could not share out the shards; trying again'),
    );
    this.loop.start();
  }

  async stop(): Promise<void> {
    await this.loop?.stop();
    await Promise.all(this.shards.map((shard) => shard.disconnect()));
    await this.batcher.stop();
    await this.presence.leave();
  }

  private async balance(options: SharedOptions, onGained: (shard: Shard) => void): Promise<void> {
    const intents = this.intents.current;
    // A session keeps the intents that it began with.
    if (this.shards.some((shard) => shard.intents !== intents)) await this.keepOnly(0);

    // A shard that was let go keeps its lease until its last events are committed.
    const inUse = new Set([...this.shards.map(({ id }) => id), ...this.batcher.waitingShardIds]);
    const allotment = await this.leases.balance([...inUse], intents);
    if (!allotment) return this.startOver();

    const { shardCount, share, gained } = allotment;
    this.confirmedAt = performance.now();
    this.share = share;
    for (const { shardId, session } of gained) {
      const shard = new Shard(shardId, session, { ...options, shardCount, intents }, this.services);
      this.shards = [...this.shards, shard];
      this.log.info({ shard: shardId, shardCount }, 'Took a shard');
      onGained(shard);
    }
    await this.keepOnly(share);
  }

  /** A batch mixes shards, so all of them go back to their checkpoints, and Discord replays. */
  private async startOver(): Promise<void> {
    this.log.warn('A lease was lost; dropping what is not committed and taking shards afresh');
    this.confirmedAt = -Infinity;
    await this.keepOnly(0);
    await this.batcher.discard();
  }

  private async keepOnly(count: number): Promise<void> {
    const leaving = this.shards.slice(count);
    this.shards = this.shards.slice(0, count);
    for (const { id } of leaving) this.log.info({ shard: id }, 'Letting a shard go');
    await Promise.all(leaving.map((shard) => shard.disconnect()));
  }
}
