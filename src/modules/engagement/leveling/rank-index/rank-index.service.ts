import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  defineJob,
  Every,
  type GuildContext,
  Handles,
  inTransaction,
  memberErasing,
  MINUTE,
  On,
  OutboxService,
  type SystemContext,
} from '../../../../platform/index.js';
import { addFirstRung, applyMoves, removeMember } from './rank-index.store.js';

/** Below this many members, counting them is as quick. */
const LARGE_GUILD = 10_000;
const MOVES_AT_ONCE = 5000;

const upkeep = defineJob({
  name: 'leveling.ladder',
  title: 'Ordering the leaderboard',
  payload: z.object({}),
});
const UPKEEP = { payload: {}, key: 'upkeep', keepWaiting: true };

/**
 * Keeps a large guild's members in order of XP, in counted rungs, so that a rank or a page takes no
 * count of everyone above it. An index on the XP itself would slow every guild's messages.
 */
@Injectable()
export class RankIndexService {
  constructor(private readonly outbox: OutboxService) {}

  /** Brings the ladder up to date and reads it. Without one, or far behind, it counts instead. */
  async read<T>(
    ctx: GuildContext,
    onLadder: (tx: GuildContext) => Promise<T>,
    byCounting: () => Promise<T>,
  ): Promise<T> {
    const { db, guildId } = ctx;
    const { state } = await db.one(sql<{ state: 'small' | 'large' | 'building' | 'ready' }>`
      select coalesce(
        (select case when is_ready then 'ready' else 'building' end from xp_ladders where guild_id = ${guildId}),
        (select 'large' from member_xp where guild_id = ${guildId} offset ${LARGE_GUILD} limit 1),
        'small') as state`);
    if (state === 'large') await this.outbox.addMany(ctx, upkeep, [UPKEEP]);
    if (state !== 'ready' || (await waitingMoves(ctx)) > MOVES_AT_ONCE) return byCounting();

    const read = await inTransaction(ctx, async (tx) =>
      (await catchUp(tx)) ? { value: await onLadder(tx) } : undefined,
    );
    return read ? read.value : byCounting();
  }

  @Every(MINUTE, 'leveling.ladders')
  async sweep(ctx: SystemContext): Promise<void> {
    const behind = await ctx.db.rows(sql<{ guildId: string }>`
      select guild_id from xp_ladders ladder
      where not is_ready or exists (select from xp_ladder_moves where guild_id = ladder.guild_id)`);
    await this.outbox.addMany(
      ctx,
      upkeep,
      behind.map(({ guildId }) => ({ guildId, ...UPKEEP })),
    );
  }

  @Handles(upkeep)
  async keepUp(ctx: GuildContext): Promise<void> {
    await this.build(ctx);
    let isCurrent = false;
    while (!isCurrent) isCurrent = await inTransaction(ctx, catchUp);
  }

  @On(memberErasing)
  async forget(tx: GuildContext, userId: string): Promise<void> {
    await lock(tx);
    await removeMember(tx, userId);
  }

  private async build(ctx: GuildContext): Promise<void> {
    const { db, guildId } = ctx;
    const { isReady } = await db.one(sql<{ isReady: boolean }>`
      insert into xp_ladders as known (guild_id) values (${guildId})
      on conflict (guild_id) do update set is_ready = known.is_ready returning is_ready`);
    if (isReady) return;

    // A change that began before the ladder existed noted no move, so it must end first.
    for (const table of ['member_xp', 'members']) {
      await inTransaction(ctx, async (tx) => {
        await tx.db.run(sql`set local lock_timeout = '1s'`);
        await tx.db.run(sql`lock table ${sql.id(table)} in share mode`);
      });
    }
    await inTransaction(ctx, async (tx) => {
      await addFirstRung(tx);
      await tx.db.run(sql`
        insert into xp_ladder_moves (guild_id, user_id, transaction_id)
        select guild_id, user_id, txid_current() from member_xp where guild_id = ${guildId}`);
      await tx.db.run(sql`update xp_ladders set is_ready = true where guild_id = ${guildId}`);
    });
  }
}

function lock({ db, guildId }: GuildContext): Promise<void> {
  return db.lock(`xp-ladder:${guildId}`);
}

/** Locks the ladder and applies one lot of moves. True if that was all of them. */
async function catchUp(tx: GuildContext): Promise<boolean> {
  await lock(tx);
  const waiting = await waitingMoves(tx);
  if (waiting > 0) await applyMoves(tx, MOVES_AT_ONCE);
  return waiting <= MOVES_AT_ONCE;
}

/** Counts no further than one more than can be applied at once. */
async function waitingMoves({ db, guildId }: GuildContext): Promise<number> {
  const { count } = await db.one(sql<{ count: number }>`
    select count(*)::integer
    from (select from xp_ladder_moves where guild_id = ${guildId} limit ${MOVES_AT_ONCE + 1}) as waiting`);
  return count;
}
