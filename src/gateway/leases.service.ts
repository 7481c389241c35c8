import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { type Db, ScopesService } from '../platform/index.js';
import type { Session } from './batch.js';
import { ShardCheckpoint } from './checkpoint.entities.js';
import { LEASE_MS, PresenceService } from './presence.service.js';

export class LeaseLost extends Error {
  constructor() {
    super('This process no longer holds the lease of a shard.');
  }
}

export interface Allotment {
  readonly shardCount: number;
  /** How many shards this process should run. */
  readonly share: number;
  /** The shards that it has just been given, each with the session to resume if there is one. */
  readonly gained: readonly { shardId: number; session: Session | undefined }[];
}

/** A process that hangs in a transaction must not keep its locks for longer than its leases. */
const boundedLocks = sql`set_config('idle_in_transaction_session_timeout', ${String(LEASE_MS)}, true)`;

function countsOf(tx: Db): Promise<{ current: number; refused: number }> {
  return tx.one(sql<{ current: number; refused: number }>`
    select count(*)::integer as current, coalesce(max(refused_count), 0) as refused
    from shard_leases`);
}

async function recount(tx: Db, count: number, refused: number): Promise<void> {
  await tx.run(sql`delete from shard_leases`);
  await tx.run(sql`delete from shard_checkpoints where shard_count <> ${count}`);
  await tx.run(sql`
    insert into shard_leases (shard_id, refused_count)
    select generate_series(0, ${count - 1}), ${refused}`);
}

/** Which process runs which shard. */
@Injectable()
export class LeasesService {
  constructor(
    private readonly scopes: ScopesService,
    private readonly presence: PresenceService,
  ) {}

  /**
   * Sets the shard count at a start. A change ends every lease and session, so Discord's advice is
   * taken only upwards, and only when no other process is running.
   */
  plan(configured: number | undefined, advised: number): Promise<number> {
    return this.inTurn(async (tx, living) => {
      const { current, refused } = await countsOf(tx);
      const isOpen = current === 0 || living.length === 1;
      const isRefused = configured !== undefined && configured <= refused && configured < advised;
      const count =
        (isRefused ? undefined : configured) ?? (isOpen ? Math.max(current, advised) : current);
      if (count !== current) await recount(tx, count, isRefused ? refused : 0);
      return count;
    });
  }

  /** Changes the count for every process. False if another has already moved on from `refused`. */
  replaceRefused(refused: number, count: number): Promise<boolean> {
    return this.inTurn(async (tx) => {
      if ((await countsOf(tx)).current !== refused) return false;
      await recount(tx, count, refused);
      return true;
    });
  }

  /**
   * Keeps the shards in use, frees this process's others, and takes free ones up to its share.
   * Nothing, if a shard in use is no longer its own.
   */
  balance(inUse: readonly number[], intents: number): Promise<Allotment | undefined> {
    const { id } = this.presence;
    return this.inTurn(async (tx, living) => {
      await tx.run(sql`
        update shard_leases set holder_id = null
        where holder_id = ${id} and shard_id <> all (${inUse}::integer[])`);
      const { shardCount, held } = await tx.one(sql<{ shardCount: number; held: number }>`
        select count(*)::integer as shard_count,
          (count(*) filter (where holder_id = ${id}))::integer as held
        from shard_leases`);
      if (held < inUse.length) return undefined;

      const rank = living.indexOf(id);
      const share = rank < 0 ? held : Math.ceil((shardCount - rank) / living.length);
      const shardIds = share > held ? await this.claim(tx, living, share - held) : [];
      if (shardIds.length === 0) return { shardCount, share, gained: [] };

      const stored = await tx.em.find(ShardCheckpoint, { shardId: shardIds, shardCount, intents });
      const gained = shardIds.map((shardId) => {
        const row = stored.find((checkpoint) => checkpoint.shardId === shardId);
        return { shardId, session: row && { ...row, committed: row.sequence } };
      });
      return { shardCount, share, gained };
    });
  }

  /** Throws unless the shards are this process's. They then stay so until the transaction ends. */
  async hold(tx: Db, shardIds: readonly number[]): Promise<void> {
    const held = await tx.rows(sql<object>`
      select ${boundedLocks} from shard_leases
      where holder_id = ${this.presence.id} and shard_id = any (${shardIds}::integer[])
      for share`);
    if (held.length < shardIds.length) throw new LeaseLost();
  }

  /** Passes over a shard whose last holder is still committing: its checkpoint may yet move. */
  private async claim(tx: Db, living: readonly string[], count: number): Promise<number[]> {
    const rows = await tx.rows(sql<{ shardId: number }>`
      update shard_leases set holder_id = ${this.presence.id}
      where shard_id = any (array(
        select shard_id from shard_leases
        where holder_id is null or holder_id <> all (${living}::uuid[])
        order by shard_id limit ${count} for update skip locked))
      returning shard_id`);
    return rows.map(({ shardId }) => shardId);
  }

  private inTurn<T>(work: (tx: Db, living: string[]) => Promise<T>): Promise<T> {
    return this.scopes.system().db.transaction(async (tx) => {
      await tx.run(sql`select ${boundedLocks}`);
      await tx.lock('shard_leases');
      return work(tx, await this.presence.rollCall(tx));
    });
  }
}
