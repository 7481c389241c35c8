import { Injectable } from '@nestjs/common';
import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { z } from 'zod';
import {
  card,
  defineEvent,
  EventsService,
  type GuildContext,
  id,
  inTransaction,
  MessengerService,
  MINUTE,
  Refusal,
  SettingsService,
  type Slice,
} from '../../../../platform/index.js';
import {
  type Channel,
  GuildDirectoryService,
  isThread,
  lacking,
} from '../../../core/guilds/index.js';
import { ModLogService } from '../mod-log.service.js';
import { heldByLockdown, notLocked } from '../moderation.errors.js';
import { moderationFeature } from '../moderation.feature.js';
import { ChannelAccessService } from './channel-access.service.js';
import { ChannelLock } from './channel-lock.entities.js';
import {
  type LockOutcome,
  lockCard,
  lockdownCard,
  type LockdownReport,
  unlockCard,
} from './channel.views.js';
import { LockEditsService } from './lock-edits.service.js';
import { type Holders, LockSyncService } from './lock-sync.service.js';
import { type Audience, openWays } from './writing.js';

const LOCKABLE = [
  ChannelType.GuildText,
  ChannelType.GuildAnnouncement,
  ChannelType.GuildVoice,
  ChannelType.GuildStageVoice,
  ChannelType.GuildForum,
  ChannelType.GuildMedia,
  ChannelType.AnnouncementThread,
  ChannelType.PublicThread,
  ChannelType.PrivateThread,
] as const;
const WITHOUT_CHAT: readonly number[] = [ChannelType.GuildForum, ChannelType.GuildMedia];

const NEEDS = { types: LOCKABLE, bot: Can.ManageRoles, locksThreads: true };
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
export class LocksService {
  constructor(
    private readonly lockSync: LockSyncService,
    private readonly edits: LockEditsService,
    private readonly access: ChannelAccessService,
    private readonly directory: GuildDirectoryService,
    private readonly settings: SettingsService,
    private readonly messenger: MessengerService,
    private readonly events: EventsService,
    private readonly log: ModLogService,
  ) {}

  list(
    { db, guildId }: GuildContext,
    slice?: Slice,
    exceptIds: string[] = [],
  ): Promise<ChannelLock[]> {
    return db.em.find(
      ChannelLock,
      { guildId, channelId: { $nin: exceptIds }, $or: [{ isManual: true }, { isLockdown: true }] },
      { orderBy: { channelId: 'asc' }, ...slice },
    );
  }

  async lock(
    ctx: GuildContext,
    channelId: string,
    reason?: string,
  ): Promise<Holders & LockOutcome> {
    const channel = await this.access.check(ctx, channelId, NEEDS);
    const outcome = await this.change(ctx, channelId, { isManual: true }, reason, channel);
    const details = { channel_id: channelId, reason: reason ?? null };
    await this.log.record(
      ctx,
      'channel.locked',
      details,
      lockCard(channelId, reason, outcome.leftOpen),
    );
    return outcome;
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
    const audience = await this.edits.audience(ctx);
    const report = await this.each(
      await this.lockdownChannels(ctx, audience),
      async (channelId) => {
        const channel = await this.access.check(ctx, channelId, { ...NEEDS, isForBotAlone: true });
        // A channel that members only read or react in needs no notice.
        const isChat = isThread(channel) || (openWays(audience, channel) & Can.SendMessages) !== 0n;
        return this.change(
          ctx,
          channelId,
          { isLockdown: true },
          reason,
          isChat ? channel : undefined,
        );
      },
    );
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

  /** A notice goes to `noticeIn`, if this is what closes it. */
  private async change(
    ctx: GuildContext,
    channelId: string,
    change: Partial<Holders>,
    reason?: string,
    noticeIn?: Channel,
  ): Promise<Holders & LockOutcome> {
    const postsNotice = noticeIn !== undefined && (await this.takesNotice(ctx, noticeIn));
    const { before, leftOpen } = await this.lockSync.hold(ctx, channelId, change, reason);
    const after = { ...before, ...change, leftOpen: lacking(0n, leftOpen) };
    if (isHeld(before) === isHeld(after)) return after;

    await inTransaction(ctx, async (tx) => {
      const news = { channel_id: channelId, lockdown: 'isLockdown' in change };
      await this.events.publish(tx, isHeld(after) ? channelLocked : channelUnlocked, news);
      if (postsNotice)
        await this.messenger.post(tx, channelId, card(lockCard(channelId, reason)), {
          what: 'The notice of a lock',
          isAwaited: true,
          lapsesAfterMs: 10 * MINUTE,
        });
    });
    return after;
  }

  /** A message would reopen an archived thread. */
  private async takesNotice(ctx: GuildContext, channel: Channel): Promise<boolean> {
    if (WITHOUT_CHAT.includes(channel.type) || channel.isArchived) return false;
    const bot = await this.directory.botAuthority(ctx);
    const held = bot.permissions(await this.directory.permissionSource(ctx, channel));
    return (held & (isThread(channel) ? Can.SendMessagesInThreads : Can.SendMessages)) !== 0n;
  }

  private async each(
    channelIds: readonly string[],
    work: (channelId: string) => Promise<LockOutcome>,
  ): Promise<LockdownReport> {
    const failures: LockdownReport['failures'] = [];
    const partlyOpen: LockdownReport['partlyOpen'] = [];
    const queue = channelIds.values();
    const worker = async (): Promise<void> => {
      for (const channelId of queue) {
        try {
          const { leftOpen } = await work(channelId);
          if (leftOpen.length > 0) partlyOpen.push({ channelId, leftOpen });
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          failures.push({ channelId, code: error.code, detail: error.message });
        }
      }
    };
    await Promise.all(Array.from({ length: CHANNELS_AT_ONCE }, worker));
    const failed = new Set(failures.map(({ channelId }) => channelId));
    const done = channelIds.filter((channelId) => !failed.has(channelId));
    return { channelIds: done, failures, partlyOpen };
  }

  /**
   * With none picked: wherever someone outside the staff can write, or could but for a lock. A channel
   * that is hidden from the bot may be one. Locking a channel closes its threads.
   */
  private async lockdownChannels(ctx: GuildContext, audience: Audience): Promise<string[]> {
    const { lockdown_channel_ids: picked } = await this.settings.get(ctx, moderationFeature);
    const locked = new Set((await this.list(ctx)).map(({ channelId }) => channelId));
    const isWanted = (channel: Channel): boolean => {
      if (picked.includes(channel.id)) return true;
      if (isThread(channel)) return false;
      if (picked.length > 0) return picked.includes(channel.parentId ?? '');
      return channel.isHidden || locked.has(channel.id) || openWays(audience, channel) !== 0n;
    };
    const lockable: readonly number[] = LOCKABLE;
    return (await this.directory.channels(ctx))
      .filter((channel) => lockable.includes(channel.type) && isWanted(channel))
      .map((channel) => channel.id);
  }
}
