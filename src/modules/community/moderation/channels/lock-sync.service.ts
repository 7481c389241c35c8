import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  type GuildContext,
  Handles,
  id,
  inTransaction,
  isOutage,
  isRefusal,
  isRejection,
  MINUTE,
  OutboxService,
  RetryLater,
  SECOND,
} from '../../../../platform/index.js';
import { GuildDirectoryService, refuseRejection } from '../../../core/guilds/index.js';
import { actionUnderWay, unconfirmed } from '../moderation.errors.js';
import { ChannelLock } from './channel-lock.entities.js';
import { LockEditsService } from './lock-edits.service.js';

const PRESUMED_DEAD_MS = 3 * MINUTE;
const RETRY_MS = 10 * SECOND;

export type Holders = Pick<ChannelLock, 'isManual' | 'isLockdown'>;

const finishLock = defineJob({
  name: 'moderation.finish_lock',
  title: 'Locking or unlocking a channel',
  payload: z.object({ channelId: id }),
});

/** Brings a channel in line with who holds it locked, one change at a time. */
@Injectable()
export class LockSyncService {
  constructor(
    private readonly edits: LockEditsService,
    private readonly directory: GuildDirectoryService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  /** Gives the holders from before. What Discord refuses is undone, and what is cut short goes on. */
  async hold(
    ctx: GuildContext,
    channelId: string,
    change: Partial<Holders>,
    reason?: string,
  ): Promise<{ before: Holders; leftOpen: bigint }> {
    const before = await this.claim(ctx, channelId, change);
    const auditReason = await this.directory.auditReason(ctx, reason);
    try {
      return { before, leftOpen: await this.sync(ctx, channelId, auditReason) };
    } catch (error) {
      const where = { guildId: ctx.guildId, channelId };
      if (isOutage(error)) {
        await ctx.db.em.nativeUpdate(ChannelLock, where, { busyUntil: null });
        await this.finishAfter(ctx, channelId, RETRY_MS);
        throw unconfirmed('Discord did not confirm this. The bot keeps trying.');
      }
      if (!isRejection(error)) throw error;
      await ctx.db.em.nativeUpdate(ChannelLock, where, before);
      await this.sync(ctx, channelId, auditReason).catch(() => this.release(ctx, channelId, false));
      return refuseRejection(error);
    }
  }

  @Handles(finishLock)
  async finish(ctx: GuildContext, { channelId }: { channelId: string }): Promise<void> {
    await this.claim(ctx, channelId, {}).catch((error: unknown) => {
      throw isRefusal(error, actionUnderWay) ? new RetryLater(RETRY_MS) : error;
    });
    try {
      await this.sync(ctx, channelId, 'Finishing an interrupted lock or unlock');
    } catch (error) {
      await this.release(ctx, channelId, false);
      throw error;
    }
  }

  private claim(ctx: GuildContext, channelId: string, change: Partial<Holders>): Promise<Holders> {
    return inTransaction(ctx, async (tx) => {
      const now = this.clock.now();
      const before = await tx.db.maybeOne(sql<Holders>`
        insert into moderation_channel_locks as held
          (guild_id, channel_id, is_manual, is_lockdown, locked_at, busy_until)
        values (${tx.guildId}, ${channelId}, false, false, ${now}, ${this.clock.after(PRESUMED_DEAD_MS)})
        on conflict (guild_id, channel_id) do update set busy_until = excluded.busy_until
        where held.busy_until is null or held.busy_until <= ${now}
        returning is_manual, is_lockdown`);
      if (!before) throw actionUnderWay('That channel is being locked or unlocked right now.');
      await tx.db.em.nativeUpdate(
        ChannelLock,
        { guildId: tx.guildId, channelId },
        { ...before, ...change },
      );
      await this.finishAfter(tx, channelId, PRESUMED_DEAD_MS);
      return before;
    });
  }

  /** Gives the ways to write that stay open. */
  private async sync(ctx: GuildContext, channelId: string, reason: string): Promise<bigint> {
    const lock = await ctx.db.em.findOneOrFail(ChannelLock, { guildId: ctx.guildId, channelId });
    const isLocked = lock.isManual || lock.isLockdown;
    const hasBegun = Boolean(lock.edits) || typeof lock.wasThreadLocked === 'boolean';
    const leftOpen = isLocked || hasBegun ? await this.edits.apply(ctx, lock, reason) : undefined;
    await this.release(ctx, channelId, !isLocked || leftOpen === undefined);
    return leftOpen ?? 0n;
  }

  /** Unless it is over, the row stays, with the permissions that a later unlock puts back. */
  private release(ctx: GuildContext, channelId: string, isOver: boolean): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const where = { guildId: tx.guildId, channelId };
      if (isOver) await tx.db.em.nativeDelete(ChannelLock, where);
      else await tx.db.em.nativeUpdate(ChannelLock, where, { busyUntil: null });
      await this.outbox.cancel(tx, finishLock, channelId);
    });
  }

  private finishAfter(ctx: GuildContext, channelId: string, delayMs: number): Promise<void> {
    return this.outbox.add(
      ctx,
      finishLock,
      { channelId },
      { key: channelId, dueAt: this.clock.after(delayMs) },
    );
  }
}
