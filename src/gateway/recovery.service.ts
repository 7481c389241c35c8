import { Injectable } from '@nestjs/common';
import { GatewayCloseCodes as Close } from 'discord-api-types/v10';
import { FaultsService, liveness, Log, Loop, MINUTE, On } from '../platform/index.js';
import { IdentifiesService } from './identifies.service.js';
import { IntentsService } from './intents.service.js';
import { LeasesService } from './leases.service.js';
import type { Shard } from './shard.js';
import { ShardSetService } from './shard-set.service.js';

const LOOK_EVERY_MS = 250;
const TRY_AGAIN_AFTER_MS = 5 * MINUTE;
/** Past this multiple of Discord's advice, the number of shards is not what is wrong. */
const MOST_TIMES_ADVISED = 4;

const BEYOND_REPAIR: Record<number, string> = {
  [Close.AuthenticationFailed]: 'Discord refused DISCORD_TOKEN. Set a valid one, and restart.',
  [Close.InvalidAPIVersion]: 'Discord refused this version of its gateway. Upgrade Galvan.',
};
const INTENTS_REFUSED = 'Discord refused the intents that Galvan needs. Upgrade Galvan.';

/** The shard count to try after Discord refused one. The same count if no other would help. */
export function countAfterRefusal(code: Close, refused: number, advised: number): number {
  // A large bot's count must be a multiple of a number that Discord assigns, as its advice is.
  if (code === Close.InvalidShard) return Math.ceil(refused / advised) * advised;
  if (advised > refused) return advised;
  return refused * 2 <= advised * MOST_TIMES_ADVISED ? refused * 2 : refused;
}

/** Brings back the shards that have stopped, or says why only a restart can. */
@Injectable()
export class RecoveryService {
  private readonly loop: Loop;
  private reasonToRestart: string | undefined;
  /** The refused shards that have been seen to, and when each may try again unchanged. */
  private readonly retryAt = new WeakMap<Shard, number>();

  constructor(
    private readonly shardSet: ShardSetService,
    private readonly intents: IntentsService,
    private readonly identifies: IdentifiesService,
    private readonly leases: LeasesService,
    private readonly faults: FaultsService,
    private readonly log: Log,
  ) {
    this.loop = new Loop(
      LOOK_EVERY_MS,
      () => this.recover(),
      (error) => log.warn({ err: error }, 'Could not bring a shard back; trying again'),
    );
  }

  start(): void {
    this.loop.start();
  }

  stop(): Promise<void> {
    return this.loop.stop();
  }

  @On(liveness)
  whyRestart(): string | undefined {
    return this.reasonToRestart;
  }

  private async recover(): Promise<void> {
    for (const shard of this.shardSet.shards) {
      const retryAt = this.retryAt.get(shard);
      if (shard.refusal === undefined) {
        shard.replaceIfStalled();
      } else if (retryAt === undefined) {
        await this.answerRefusal(shard, shard.refusal);
        this.retryAt.set(shard, performance.now() + TRY_AGAIN_AFTER_MS);
      } else if (!this.reasonToRestart && performance.now() > retryAt) {
        this.retryAt.delete(shard);
        shard.reconnect();
      }
    }
  }

  /** Once the intents or the count have changed, `ShardSetService` replaces the shards. */
  private async answerRefusal(shard: Shard, code: Close): Promise<void> {
    if (code === Close.ShardingRequired || code === Close.InvalidShard)
      return this.takeMoreShards(shard, code);
    if (code === Close.DisallowedIntents && (await this.intents.dropRefused(shard.intents))) return;
    if (this.reasonToRestart) return;
    this.reasonToRestart = `${BEYOND_REPAIR[code] ?? INTENTS_REFUSED} (close code ${code})`;
    this.report(shard, this.reasonToRestart);
  }

  private async takeMoreShards(shard: Shard, code: Close): Promise<void> {
    const refused = shard.shardCount;
    const { shards: advised } = await this.identifies.information({ isFresh: true });
    const count = countAfterRefusal(code, refused, advised);
    if (count === refused)
      return this.report(
        shard,
        `Discord refuses a shard count of ${refused} (close code ${code}).`,
      );
    if (!(await this.leases.replaceRefused(refused, count))) return;
    const advice = this.shardSet.configuredCount ? ' Raise or unset GALVAN_SHARD_COUNT.' : '';
    this.log.warn(`Discord refused a shard count of ${refused}; going on with ${count}.${advice}`);
  }

  private report({ id }: Shard, message: string): void {
    this.faults.report(new Error(message), 'the gateway connection', { shard: id });
  }
}
