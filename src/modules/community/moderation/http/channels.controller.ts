import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  discordRefused,
  forbidden,
  GUILD,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageByPosition,
  type PageQuery,
  pageQuery,
  text,
} from '../../../../platform/index.js';
import { botNotAllowed, VisibilityService } from '../../../core/guilds/index.js';
import type { LockdownReport } from '../channels/channel.views.js';
import { SlowmodeAndPurgeService } from '../channels/slowmode-and-purge.service.js';
import type { Holders } from '../channels/lock-sync.service.js';
import { LocksService } from '../channels/locks.service.js';
import { MAX_ANNOUNCEMENT, MAX_CLEARED, MAX_REASON, MAX_SLOWMODE_SECONDS } from '../limits.js';
import { heldByLockdown, notLocked, protectedMember } from '../moderation.errors.js';
import { type Embed, embedSchema } from '../posts/embed.js';
import { PostsService } from '../posts/posts.service.js';
import { ON_DISCORD, WRITE } from './refusals.js';

const reasonBody = z.strictObject({ reason: text(MAX_REASON).optional() }).default({});
const slowmodeBody = z.strictObject({ seconds: z.int().min(0).max(MAX_SLOWMODE_SECONDS) });
const clearBody = z.strictObject({
  amount: z.int().min(1).max(MAX_CLEARED),
  user_id: id.optional(),
});
const announcementBody = z.strictObject({ message: text(MAX_ANNOUNCEMENT) });
type ReasonBody = z.infer<typeof reasonBody>;

const leftOpen = z.array(z.string()).meta({
  description:
    'The permissions by which members can still write. The bot can deny only what it has itself.',
});
const lockSchema = z
  .object({
    channel_id: id,
    manual: z.boolean().meta({ description: 'Locked by itself.' }),
    lockdown: z.boolean().meta({ description: 'Locked by the lockdown.' }),
    left_open: leftOpen.optional(),
  })
  .meta({ id: 'ChannelLock' });
const lockdownSchema = z
  .object({
    channel_ids: z.array(id),
    failures: z.array(z.object({ channel_id: id, code: z.string(), detail: z.string() })),
    partly_open: z.array(z.object({ channel_id: id, left_open: leftOpen })),
  })
  .meta({ id: 'LockdownReport' });
const clearedSchema = z
  .object({
    deleted: z.int(),
    stopped_by: z.string().nullable().meta({ description: 'Why some were left, if so.' }),
  })
  .meta({ id: 'ClearedMessages' });
const slowmodeSchema = z.object({ channel_id: id, seconds: z.int() }).meta({ id: 'Slowmode' });
const postSchema = z.object({ channel_id: id }).meta({ id: 'QueuedPost' });

const IN_A_CHANNEL = [notFound, forbidden, botNotAllowed, discordRefused];
const ChannelId = () => Param('channel_id', { schema: id });

function presentLock(
  channelId: string,
  { isManual, isLockdown }: Holders,
): z.input<typeof lockSchema> {
  return { channel_id: channelId, manual: isManual, lockdown: isLockdown };
}

function presentReport({
  channelIds,
  failures,
  partlyOpen,
}: LockdownReport): z.input<typeof lockdownSchema> {
  return {
    channel_ids: channelIds,
    failures: failures.map(({ channelId, ...failure }) => ({ channel_id: channelId, ...failure })),
    partly_open: partlyOpen.map((one) => ({ channel_id: one.channelId, left_open: one.leftOpen })),
  };
}

@Controller(`${GUILD}/moderation`)
export class ChannelsController {
  constructor(
    private readonly locks: LocksService,
    private readonly visibility: VisibilityService,
    private readonly slowmodeAndPurge: SlowmodeAndPurgeService,
    private readonly posts: PostsService,
  ) {}

  @Get('locks')
  @Operation({
    id: 'listChannelLocks',
    summary: 'List the locked channels',
    access: 'read',
    reply: listOf('ChannelLock', lockSchema),
  })
  async list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    const hidden = await this.visibility.hiddenFromActor(ctx);
    return pageByPosition(
      query,
      (slice) => this.locks.list(ctx, slice, hidden),
      (lock) => presentLock(lock.channelId, lock),
    );
  }

  @Put('channels/:channel_id/lock')
  @Operation({
    id: 'lockChannel',
    summary: 'Lock a channel or thread',
    access: 'write',
    reply: lockSchema,
    refusals: [...IN_A_CHANNEL, ...ON_DISCORD],
  })
  async lock(
    @Ctx() ctx: GuildContext,
    @ChannelId() channelId: string,
    @Body({ schema: reasonBody }) body: ReasonBody,
  ) {
    const outcome = await this.locks.lock(ctx, channelId, body.reason);
    return { ...presentLock(channelId, outcome), left_open: outcome.leftOpen };
  }

  @Delete('channels/:channel_id/lock')
  @Operation({
    id: 'unlockChannel',
    summary: 'Unlock a channel or thread',
    access: 'write',
    reply: lockSchema,
    refusals: [...IN_A_CHANNEL, ...ON_DISCORD, notLocked, heldByLockdown],
  })
  async unlock(@Ctx() ctx: GuildContext, @ChannelId() channelId: string) {
    return presentLock(channelId, await this.locks.unlock(ctx, channelId));
  }

  @Put('lockdown')
  @Operation({
    id: 'activateLockdown',
    summary: 'Lock every lockdown channel',
    access: 'write',
    reply: lockdownSchema,
  })
  async lockDown(@Ctx() ctx: GuildContext, @Body({ schema: reasonBody }) body: ReasonBody) {
    return presentReport(await this.locks.lockDown(ctx, body.reason));
  }

  @Delete('lockdown')
  @Operation({
    id: 'removeLockdown',
    summary: 'End the lockdown',
    access: 'write',
    reply: lockdownSchema,
    refusals: [notLocked],
  })
  async removeLockdown(@Ctx() ctx: GuildContext) {
    return presentReport(await this.locks.removeLockdown(ctx));
  }

  @Put('channels/:channel_id/slowmode')
  @Operation({
    id: 'setSlowmode',
    summary: "Set a channel's slowmode",
    access: 'write',
    reply: slowmodeSchema,
    refusals: IN_A_CHANNEL,
  })
  async slow(
    @Ctx() ctx: GuildContext,
    @ChannelId() channelId: string,
    @Body({ schema: slowmodeBody }) { seconds }: z.infer<typeof slowmodeBody>,
  ) {
    await this.slowmodeAndPurge.slow(ctx, channelId, seconds);
    return { channel_id: channelId, seconds };
  }

  @Post('channels/:channel_id/clearings')
  @Operation({
    ...WRITE,
    id: 'clearMessages',
    summary: "Delete a channel's latest messages, except pinned ones",
    reply: clearedSchema,
    refusals: [...IN_A_CHANNEL, protectedMember],
  })
  async clear(
    @Ctx() ctx: GuildContext,
    @ChannelId() channelId: string,
    @Body({ schema: clearBody }) body: z.infer<typeof clearBody>,
  ) {
    const { deleted, stoppedBy } = await this.slowmodeAndPurge.clear(ctx, channelId, {
      amount: body.amount,
      userId: body.user_id,
    });
    return { deleted, stopped_by: stoppedBy };
  }

  @Post('channels/:channel_id/embeds')
  @Operation({
    id: 'postEmbed',
    summary: 'Post an embed',
    access: 'write',
    status: 202,
    reply: postSchema,
    refusals: IN_A_CHANNEL,
  })
  async embed(
    @Ctx() ctx: GuildContext,
    @ChannelId() channelId: string,
    @Body({ schema: embedSchema }) body: Embed,
  ) {
    await this.posts.embed(ctx, channelId, body);
    return { channel_id: channelId };
  }

  @Post('channels/:channel_id/announcements')
  @Operation({
    id: 'postAnnouncement',
    summary: 'Post an announcement',
    access: 'write',
    status: 202,
    reply: postSchema,
    refusals: IN_A_CHANNEL,
  })
  async announce(
    @Ctx() ctx: GuildContext,
    @ChannelId() channelId: string,
    @Body({ schema: announcementBody }) body: z.infer<typeof announcementBody>,
  ) {
    await this.posts.announce(ctx, channelId, body.message);
    return { channel_id: channelId };
  }
}
