import { Injectable } from '@nestjs/common';
import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { z } from 'zod';
import {
  card,
  defineEvent,
  Events,
  generalFeature,
  type GuildContext,
  id,
  inTransaction,
  Messenger,
  MINUTE,
  Refusal,
  Settings,
  type Slice,
} from '../../../platform/index.js';
import { Authority, Directory } from '../../guilds/index.js';
import { ModLog } from '../mod-log.js';
import { heldByLockdown, notLocked } from '../moderation.errors.js';
import { moderationFeature } from '../moderation.feature.js';
import { ChannelAccess } from './channel-access.js';
import { ChannelLock } from './channel-lock.entity.js';
import { lockCard, lockdownCard, type LockdownReport, unlockCard } from './channel.views.js';
import { type Holders, LockKeeper } from './lock-keeper.js';

export const LOCKABLE = [
  ChannelType.GuildText,
  ChannelType.GuildAnnouncement,
  ChannelType.GuildVoice,
  ChannelType.GuildForum,
] as const;

const NEEDS = { types: LOCKABLE, bot: Can.ManageRoles };
const CHANNELS_AT_ONCE = 4;

const data = z.object({
  channel_id: id,
  lockdown: z.boolean().meta({ description: 'Whether a lockdown did it.' }),
});
export const channelLocked = defineEvent({
  type: 'channel.locked',
  summary: 'A channel was locked',
  data,
});
export const channelUnlocked = defineEvent({
  type: 'channel.unlocked',
  summary: 'A channel was unlocked',
  data,
});

function isHeld({ isManual, isLockdown }: Holders): boolean {
  return isManual || isLockdown;
}

/** Locks on single channels, and the lockdown that locks many. */
@Injectable()
export class Locks {
  constructor(
    private readonly keeper: LockKeeper,
    private readonly access: ChannelAccess,
    private readonly directory: Directory,
    private readonly settings: Settings,
    private readonly messenger: Messenger,
    private readonly events: Events,
    private readonly log: ModLog,
  ) {}

  list({ db, guildId }: GuildContext, slice?: Slice): Promise<ChannelLock[]> {
    return db.em.find(
      ChannelLock,
      { guildId, $or: [{ isManual: true }, { isLockdown: true }] },
      { orderBy: { channelId: 'asc' }, ...slice },
    );
  }

  async lock(ctx: GuildContext, channelId: string, reason?: string): Promise<Holders> {
    await this.access.check(ctx, channelId, NEEDS);
    const holders = await this.change(ctx, channelId, { isManual: true }, reason);
    const details = { channel_id: channelId, reason: reason ?? null };
    await this.log.record(ctx, 'channel.locked', details, lockCard(channelId, reason));
    return holders;
  }

  async unlock(ctx: GuildContext, channelId: string): Promise<Holders> {
    await this.access.check(ctx, channelId, NEEDS);
    const lock = await ctx.db.em.findOne(ChannelLock, { guildId: ctx.guildId, channelId });
    if (!lock) throw notLocked('The bot has not locked that channel.');
    if (lock.isLockdown && !lock.isManual)
      throw heldByLockdown(
        'The lockdown holds that channel. An admin ends it with /moderation lockdown remove.',
      );
    const holders = await this.change(ctx, channelId, { isManual: false }, 'Unlocked');
    await this.log.record(
      ctx,
      'channel.unlocked',
      { channel_id: channelId },
      unlockCard(channelId, holders.isLockdown),
    );
    return holders;
  }

  async lockDown(ctx: GuildContext, reason?: string): Promise<LockdownReport> {
    const report = await this.each(await this.lockdownChannels(ctx), async (channelId) => {
      await this.access.check(ctx, channelId, NEEDS);
      await this.change(ctx, channelId, { isLockdown: true }, reason);
    });
    const details = { channel_ids: report.channelIds, reason: reason ?? null };
    await this.log.record(ctx, 'lockdown.activated', details, lockdownCard(report, true, reason));
    return report;
  }

  /** A channel that a moderator has also locked stays locked. */
  async removeLockdown(ctx: GuildContext): Promise<LockdownReport> {
    const held = (await this.list(ctx)).filter(({ isLockdown }) => isLockdown);
    if (held.length === 0) throw notLocked('There is no lockdown.');
    const report = await this.each(
      held.map(({ channelId }) => channelId),
      (channelId) => this.change(ctx, channelId, { isLockdown: false }, 'Lockdown removed'),
    );
    await this.log.record(
      ctx,
      'lockdown.removed',
      { channel_ids: report.channelIds },
      lockdownCard(report, false),
    );
    return report;
  }

  private async change(
    ctx: GuildContext,
    channelId: string,
    change: Partial<Holders>,
    reason?: string,
  ): Promise<Holders> {
    const before = await this.keeper.hold(ctx, channelId, change, reason);
    const after = { ...before, ...change };
    if (isHeld(before) === isHeld(after)) return after;

    await inTransaction(ctx, async (tx) => {
      const news = { channel_id: channelId, lockdown: 'isLockdown' in change };
      await this.events.publish(tx, isHeld(after) ? channelLocked : channelUnlocked, news);
      const type: ChannelType | undefined = (await this.directory.channel(tx, channelId))?.type;
      if (isHeld(after) && type !== undefined && type !== ChannelType.GuildForum)
        await this.messenger.post(tx, channelId, card(lockCard(channelId, reason)), {
          what: 'The notice of a lock',
          isAwaited: true,
          lapsesAfterMs: 10 * MINUTE,
        });
    });
    return after;
  }

  private async each(
    channelIds: readonly string[],
    work: (channelId: string) => Promise<unknown>,
  ): Promise<LockdownReport> {
    const failures: LockdownReport['failures'] = [];
    const queue = channelIds.values();
    const worker = async (): Promise<void> => {
      for (const channelId of queue) {
        await work(channelId).catch((error: unknown) => {
          if (!(error instanceof Refusal)) throw error;
          failures.push({ channelId, code: error.code, detail: error.message });
        });
      }
    };
    await Promise.all(Array.from({ length: CHANNELS_AT_ONCE }, worker));
    const failed = new Set(failures.map(({ channelId }) => channelId));
    return { channelIds: channelIds.filter((channelId) => !failed.has(channelId)), failures };
  }

  /** With none picked: wherever someone outside the staff can write, or could but for a lock. */
  private async lockdownChannels(ctx: GuildContext): Promise<string[]> {
    const { guildId } = ctx;
    const { lockdown_channel_ids: picked } = await this.settings.get(ctx, moderationFeature);
    const locked = new Set((await this.list(ctx)).map(({ channelId }) => channelId));
    const { admin_role_ids: admins, moderator_role_ids: moderators } = await this.settings.get(
      ctx,
      generalFeature,
    );
    const roles = await this.directory.roles(ctx);
    const ordinary = roles
      .filter(
        (role) => !role.isManaged && !admins.includes(role.id) && !moderators.includes(role.id),
      )
      .map(
        (role) => new Authority({ guildId, userId: '', roleIds: [role.id], isOwner: false }, roles),
      )
      .filter((holder) => !(holder.permissions() & Can.Administrator));
    const lockable: readonly number[] = LOCKABLE;
    return (await this.directory.channels(ctx))
      .filter(({ type }) => lockable.includes(type))
      .filter((channel) =>
        picked.length > 0
          ? picked.includes(channel.id) || picked.includes(channel.parentId ?? '')
          : locked.has(channel.id) ||
            ordinary.some((holder) => holder.permissions(channel) & Can.SendMessages),
      )
      .map((channel) => channel.id);
  }
}
