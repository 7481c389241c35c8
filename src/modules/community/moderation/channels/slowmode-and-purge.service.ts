import { Injectable } from '@nestjs/common';
import {
  type APIMessage,
  ChannelType,
  MessageType,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import {
  Clock,
  createdAt,
  DAY,
  type GuildContext,
  GuildRestClient,
  isOutage,
  isRejection,
  MINUTE,
  reasonFor,
} from '../../../../platform/index.js';
import { GuildDirectoryService, refuseRejection } from '../../../core/guilds/index.js';
import { SanctionTargetsService } from '../members/sanction-targets.service.js';
import { ModLogService } from '../mod-log.service.js';
import { ChannelAccessService } from './channel-access.service.js';
import { type Cleared, clearedCard, slowmodeCard } from './channel.views.js';

export const SLOWABLE = [
  ChannelType.GuildText,
  ChannelType.GuildVoice,
  ChannelType.GuildForum,
] as const;

const PAGE_SIZE = 100;
const PAGES_SEARCHED = 10;
/** One message over 14 days old fails a whole bulk deletion, so stay clear of the edge. */
const OLDEST_IN_BULK = 14 * DAY - 5 * MINUTE;
const UNDELETABLE = [
  MessageType.RecipientAdd,
  MessageType.RecipientRemove,
  MessageType.Call,
  MessageType.ChannelNameChange,
  MessageType.ChannelIconChange,
  MessageType.ThreadStarterMessage,
];

export interface ClearOrder {
  readonly amount: number;
  readonly userId?: string | undefined;
  /** Only messages older than this id. */
  readonly before?: string | undefined;
}

/** Slowmode, and deleting messages. */
@Injectable()
export class SlowmodeAndPurgeService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly access: ChannelAccessService,
    private readonly directory: GuildDirectoryService,
    private readonly targets: SanctionTargetsService,
    private readonly log: ModLogService,
    private readonly clock: Clock,
  ) {}

  async slow(ctx: GuildContext, channelId: string, seconds: number): Promise<void> {
    await this.access.check(ctx, channelId, { types: SLOWABLE, bot: Can.ManageChannels });
    const reason = await this.directory.auditReason(ctx, 'Slowmode');
    await this.rest
      .patch(ctx, Routes.channel(channelId), { body: { rate_limit_per_user: seconds }, reason })
      .catch(refuseRejection);
    await this.log.record(
      ctx,
      'channel.slowed',
      { channel_id: channelId, seconds },
      slowmodeCard(channelId, seconds),
    );
  }

  /** The newest first. Pinned messages stay. */
  async clear(ctx: GuildContext, channelId: string, order: ClearOrder): Promise<Cleared> {
    // Without Read Message History, Discord answers with an empty list in place of an error.
    await this.access.check(ctx, channelId, { bot: Can.ManageMessages | Can.ReadMessageHistory });
    if (order.userId) await this.targets.below(ctx, order.userId);
    const ids = await this.find(ctx, channelId, order).catch(refuseRejection);
    const cleared = await this.delete(
      ctx,
      channelId,
      ids,
      await this.directory.auditReason(ctx, 'Messages cleared'),
    );
    const details = {
      channel_id: channelId,
      user_id: order.userId ?? null,
      deleted: cleared.deleted,
    };
    if (cleared.deleted > 0)
      await this.log.record(ctx, 'messages.cleared', details, clearedCard(channelId, cleared));
    return cleared;
  }

  private async find(
    ctx: GuildContext,
    channelId: string,
    { amount, userId, before }: ClearOrder,
  ): Promise<string[]> {
    const found: APIMessage[] = [];
    let cursor = before;
    for (let pages = 0; pages < PAGES_SEARCHED && found.length < amount; pages += 1) {
      const page = await this.rest.get<APIMessage[]>(ctx, Routes.channelMessages(channelId), {
        query: new URLSearchParams({ limit: String(PAGE_SIZE), ...(cursor && { before: cursor }) }),
        headers: { 'cache-control': 'no-cache' },
      });
      found.push(
        ...page.filter(
          ({ author, pinned, type }) =>
            !pinned && !UNDELETABLE.includes(type) && (!userId || author.id === userId),
        ),
      );
      if (page.length < PAGE_SIZE) break;
      cursor = page.at(-1)?.id;
    }
    return found.slice(0, amount).map(({ id }) => id);
  }

  private async delete(
    ctx: GuildContext,
    channelId: string,
    ids: readonly string[],
    reason: string,
  ): Promise<Cleared> {
    const recent = ids.filter((id) => createdAt(id) > this.clock.after(-OLDEST_IN_BULK));
    const inBulk = recent.length > 1 ? recent : [];
    let deleted = 0;
    try {
      if (inBulk.length > 0) {
        await this.rest.post(ctx, Routes.channelBulkDelete(channelId), {
          body: { messages: inBulk },
          reason,
        });
        deleted += inBulk.length;
      }
      for (const id of ids.filter((candidate) => !inBulk.includes(candidate)))
        if (await this.deleteOne(ctx, channelId, id, reason)) deleted += 1;
      return { deleted, stoppedBy: null };
    } catch (error) {
      if (isOutage(error))
        return { deleted, stoppedBy: 'Discord is busy. Run this again for the rest.' };
      if (isRejection(error))
        return { deleted, stoppedBy: `The rest was refused. ${reasonFor(error)}` };
      throw error;
    }
  }

  /** False if someone else was quicker. */
  private async deleteOne(
    ctx: GuildContext,
    channelId: string,
    id: string,
    reason: string,
  ): Promise<boolean> {
    try {
      await this.rest.delete(ctx, Routes.channelMessage(channelId, id), { reason });
      return true;
    } catch (error) {
      if (isRejection(error, Code.UnknownMessage)) return false;
      throw error;
    }
  }
}
