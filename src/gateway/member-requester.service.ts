import { Injectable } from '@nestjs/common';
import {
  Clock,
  HooksService,
  inTransaction,
  Log,
  Loop,
  MEMBER_REQUESTS_CHANGED,
  memberRequestsDue,
  ScopesService,
  SECOND,
  SignalsService,
} from '../platform/index.js';
import { BatcherService } from './batcher.service.js';
import type { Shard } from './shard.js';
import { ShardSetService } from './shard-set.service.js';

const LOOK_EVERY_MS = 50;
/** Without a signal, a look finds only requests whose wait has ended. */
const UNPROMPTED_EVERY_MS = SECOND;

/** Sends the member requests that modules have stored, as fast as each shard may. */
@Injectable()
export class MemberRequesterService {
  private readonly loop: Loop;
  private promptedAt = 0;
  /** For each shard, the `committedUntil` of its last look. */
  private readonly lookedUntil = new WeakMap<Shard, number>();

  constructor(
    private readonly shardSet: ShardSetService,
    private readonly batcher: BatcherService,
    private readonly scopes: ScopesService,
    private readonly hooks: HooksService,
    private readonly clock: Clock,
    signals: SignalsService,
    log: Log,
  ) {
    this.loop = new Loop(
      LOOK_EVERY_MS,
      () => this.sendDue(),
      (error) => log.warn({ err: error }, 'Could not ask for members; trying again'),
    );
    signals.listen(MEMBER_REQUESTS_CHANGED, () => this.prompt());
  }

  start(): void {
    this.loop.start();
  }

  stop(): Promise<void> {
    return this.loop.stop();
  }

  prompt(): void {
    this.promptedAt = performance.now();
  }

  private async sendDue(): Promise<void> {
    for (const shard of this.shardSet.shards) {
      const { link } = shard;
      const { committedUntil, isBehind } = this.batcher;
      // Activity goes first, and a replay may still hold the answers to earlier requests.
      if (isBehind || !link || link.since >= committedUntil) continue;
      const lookedUntil = this.lookedUntil.get(shard) ?? -Infinity;
      if (lookedUntil > this.promptedAt && committedUntil - lookedUntil < UNPROMPTED_EVERY_MS)
        continue;
      this.lookedUntil.set(shard, committedUntil);

      const open = {
        shardId: shard.id,
        shardCount: shard.shardCount,
        connectionId: link.id,
        committedUntil: this.clock.after(Math.ceil(committedUntil - performance.now())),
        hasMembersIntent: shard.hasMembersIntent,
        ...link.room(),
      };
      const requests = await inTransaction(this.scopes.system(), (tx) =>
        this.hooks.run(memberRequestsDue, tx, open),
      );
      if (shard.link === link) for (const request of requests.flat()) link.requestMembers(request);
    }
  }
}
