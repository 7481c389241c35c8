import { Injectable } from '@nestjs/common';
import { type APITextChannel, RESTJSONErrorCodes as Code, Routes } from 'discord-api-types/v10';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  DiscordApplication,
  generalFeature,
  type GuildContext,
  GuildRest,
  Handles,
  id,
  inTransaction,
  isOutage,
  isRefusal,
  isRejection,
  MINUTE,
  Outbox,
  RetryLater,
  SECOND,
  Settings,
} from '../../../platform/index.js';
import { Directory, refuseRejection } from '../../guilds/index.js';
import { actionUnderWay, unconfirmed } from '../moderation.errors.js';
import { ChannelLock } from './channel-lock.entity.js';
import { planLock, wanted } from './lock-plan.js';

const PRESUMED_DEAD_MS = 3 * MINUTE;
const RETRY_MS = 10 * SECOND;

export type Holders = Pick<ChannelLock, 'isManual' | 'isLockdown'>;

const finishLock = defineJob({
  name: 'moderation.finish_lock',
  title: 'Locking or unlocking a channel',
  payload: z.object({ channelId: id }),
});

/** Brings a channel's overwrites in line with who holds it locked, one change at a time. */
@Injectable()
export class LockKeeper {
  constructor(
    private readonly rest: GuildRest,
    private readonly directory: Directory,
    private readonly application: DiscordApplication,
    private readonly settings: Settings,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  /** Gives the holders from before. What Discord refuses is undone, and what is cut short goes on. */
  async hold(
    ctx: GuildContext,
    channelId: string,
    change: Partial<Holders>,
    reason?: string,
  ): Promise<Holders> {
    const before = await this.claim(ctx, channelId, change);
    const auditReason = await this.directory.auditReason(ctx, reason);
    try {
      await this.sync(ctx, channelId, auditReason);
      return before;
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

  private async sync(ctx: GuildContext, channelId: string, reason: string): Promise<void> {
    const where = { guildId: ctx.guildId, channelId };
    const lock = await ctx.db.em.findOneOrFail(ChannelLock, where);
    const isLocked = lock.isManual || lock.isLockdown;
    if (!isLocked && !lock.edits) return this.release(ctx, channelId, true);
    const overwrites = await this.overwritesOf(ctx, channelId);
    if (!overwrites) return this.release(ctx, channelId, true);

    const edits = lock.edits ?? planLock(overwrites, await this.locker(ctx));
    await ctx.db.run(sql`
      update moderation_channel_locks set edits = ${JSON.stringify(edits)}::jsonb
      where guild_id = ${ctx.guildId} and channel_id = ${channelId}`);
    for (const edit of isLocked ? edits : edits.toReversed()) {
      const current = overwrites.find((overwrite) => overwrite.id === edit.id);
      const next = wanted(edit, current, isLocked);
      if (next?.allow === current?.allow && next?.deny === current?.deny) continue;
      const route = Routes.channelPermission(channelId, edit.id);
      const body = next && { type: next.type, allow: asJson(next.allow), deny: asJson(next.deny) };
      await (body
        ? this.rest.put(ctx, route, { body, reason })
        : this.rest.delete(ctx, route, { reason }));
    }
    await this.release(ctx, channelId, !isLocked);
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

  /** From Discord itself, since the directory may be a moment behind. Nothing for a deleted channel. */
  private async overwritesOf(
    ctx: GuildContext,
    channelId: string,
  ): Promise<APITextChannel['permission_overwrites']> {
    try {
      const channel = await this.rest.get<APITextChannel>(ctx, Routes.channel(channelId), {
        headers: { 'cache-control': 'no-cache' },
      });
      return channel.permission_overwrites ?? [];
    } catch (error) {
      if (isRejection(error, Code.UnknownChannel)) return undefined;
      throw error;
    }
  }

  private async locker(ctx: GuildContext) {
    const general = await this.settings.get(ctx, generalFeature);
    const staff = new Set([...general.admin_role_ids, ...general.moderator_role_ids]);
    return {
      guildId: ctx.guildId,
      botId: this.application.botUserId,
      botPermissions: (await this.directory.botAuthority(ctx)).permissions(),
      staffRoleIds: (await this.directory.roles(ctx))
        .map((role) => role.id)
        .filter((roleId) => staff.has(roleId)),
    };
  }
}

/** Discord's OpenAPI document asks for an integer, and its manual for a string, which loses no bit. */
function asJson(bits: string): number | string {
  return Number.isSafeInteger(Number(bits)) ? Number(bits) : bits;
}
