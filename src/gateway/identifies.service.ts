import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  type APIGatewayBotInfo,
  type APIGatewaySessionStartLimit,
  Routes,
} from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  DiscordRestClient,
  formatDuration,
  Log,
  MINUTE,
  ScopesService,
  SECOND,
} from '../platform/index.js';
import { LeasesService } from './leases.service.js';

/** Discord's five seconds, and some for the way there. */
const TURN_MS = 5500;
const FRESH_FOR_MS = 4 * SECOND;
/** What Discord said is stale by a few turns of every bucket, at worst. */
const RESERVED_TURNS = 3;

/**
 * The least time between two identifies of one shard. Half of the day's allowance is free, and the
 * rest is spread until the reset. The last few are never used: Discord would reset the token.
 */
export function identifySpacing(limit: APIGatewaySessionStartLimit, shardCount: number): number {
  const spare = limit.remaining - RESERVED_TURNS * limit.max_concurrency;
  if (spare <= 0) return Infinity;
  return limit.remaining > limit.total / 2 ? 0 : (limit.reset_after * shardCount) / spare;
}

/** Lets the shards of every process begin sessions no faster than Discord allows. */
@Injectable()
export class IdentifiesService {
  private latest: { at: number; information: Promise<APIGatewayBotInfo> } | undefined;

  constructor(
    private readonly rest: DiscordRestClient,
    private readonly scopes: ScopesService,
    private readonly leases: LeasesService,
    private readonly log: Log,
  ) {}

  information({ isFresh = false } = {}): Promise<APIGatewayBotInfo> {
    const at = performance.now();
    if (isFresh || !this.latest || at - this.latest.at > FRESH_FOR_MS)
      this.latest = { at, information: this.rest.get<APIGatewayBotInfo>(Routes.gatewayBot()) };
    return this.latest.information;
  }

  /** Rejects only when aborted: after any other failure, the library would identify regardless. */
  async waitForTurn(shardId: number, shardCount: number, signal: AbortSignal): Promise<void> {
    let pauseMs = SECOND / 2;
    for (;;) {
      const waitMs = await this.takeTurn(shardId, shardCount).catch((error: unknown) => {
        this.log.warn({ err: error, shard: shardId }, 'Could not get a turn to identify');
        pauseMs = Math.min(pauseMs * 2, MINUTE / 2);
        return pauseMs;
      });
      signal.throwIfAborted();
      if (waitMs === 0) return;
      await sleep(Math.min(waitMs, MINUTE), undefined, { signal, ref: false });
    }
  }

  /** Zero if the turn is this shard's, or else the time to wait. */
  private async takeTurn(shardId: number, shardCount: number): Promise<number> {
    const { session_start_limit: limit } = await this.information();
    const spacingMs = identifySpacing(limit, shardCount);
    const bucket = shardId % limit.max_concurrency;

    return this.scopes.system().db.transaction(async (tx) => {
      await this.leases.hold(tx, [shardId]);
      await tx.lock(`identify_bucket:${bucket}`);
      const { sinceMs, busyMs } = await tx.one(sql<{
        sinceMs: number | null;
        busyMs: number | null;
      }>`
        select 1000 * date_part('epoch', clock_timestamp() - identified_at) as since_ms,
          1000 * date_part('epoch', free_at - clock_timestamp()) as busy_ms
        from shard_leases left join identify_buckets on bucket = ${bucket}
        where shard_id = ${shardId}`);

      const rationedMs = spacingMs === Infinity ? MINUTE : spacingMs - (sinceMs ?? Infinity);
      if (spacingMs > 0 && rationedMs > 0) {
        this.log.warn(
          { shard: shardId, remaining: limit.remaining },
          `The day's identifies are running out, so this shard waits. They return in ${formatDuration(limit.reset_after)}.`,
        );
        return rationedMs;
      }
      if (busyMs !== null && busyMs > 0) return busyMs;

      await tx.run(sql`update shard_leases set identified_at = now() where shard_id = ${shardId}`);
      await tx.run(sql`
        insert into identify_buckets (bucket, free_at)
        values (${bucket}, clock_timestamp() + ${TURN_MS} * interval '1 millisecond')
        on conflict (bucket) do update set free_at = excluded.free_at`);
      return 0;
    });
  }
}
