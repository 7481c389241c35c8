import { Injectable } from '@nestjs/common';
import {
  ChannelDeliveryService,
  escapeText,
  HandlesForSystem,
  inTransaction,
  isRejection,
  type JobRun,
  NO_GUILD,
  onBehalfOf,
  OutboxService,
  StandingsService,
  type SystemContext,
  timeTag,
  userMention,
} from '../../../../platform/index.js';
import { GuildDirectoryService } from '../../guilds/index.js';
import type { Seat } from '../seats/seat.entities.js';
import { holderText, serverText, type Wording } from './notice.views.js';
import { type NoticeRequest, SeatNoticesService, sendNotice } from './seat-notices.service.js';

/**
 * Sends a notice to the seat's holder. The server's owner hears too where the server lost its
 * tier, or the holder cannot be reached. Each message costs two calls to Discord.
 */
@Injectable()
export class NoticeDeliveryService {
  constructor(
    private readonly notices: SeatNoticesService,
    private readonly delivery: ChannelDeliveryService,
    private readonly directory: GuildDirectoryService,
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
  ) {}

  @HandlesForSystem(sendNotice)
  async send(ctx: SystemContext, { noticeId, to }: NoticeRequest, run: JobRun): Promise<void> {
    const current = await this.notices.find(ctx, noticeId);
    if (!current) return;
    const { notice, seat } = current;
    const server = await this.serverOf(ctx, seat);
    const wording: Wording = {
      time: (instant) => timeTag(instant, 'f'),
      server: server && `**${escapeText(server.name)}**`,
      holder: seat.userId ? userMention(seat.userId) : undefined,
    };
    if (to === 'owner') {
      if (server)
        await this.post(ctx, seat, server.ownerId, serverText(notice, seat, wording), run);
      return;
    }

    const isTold =
      seat.userId &&
      (await this.post(ctx, seat, seat.userId, holderText(notice, seat, wording), run));
    const concernsOwner = !isTold || notice.loweredGuildId === seat.guildId;
    if (!server || !concernsOwner || server.ownerId === seat.userId) return;
    await inTransaction(ctx, async (tx) => {
      if (!(await this.outbox.finishNow(tx, run))) return;
      await this.outbox.add(
        tx,
        sendNotice,
        { noticeId, to: 'owner' },
        { lane: `notices:${seat.id}` },
      );
    });
  }

  /** Nothing, unless the seat is in a server that has the bot. */
  private async serverOf(ctx: SystemContext, { guildId }: Seat) {
    if (!guildId) return undefined;
    const standing = (await this.standings.many(ctx, [guildId])).get(guildId);
    return standing?.tenant.active ? this.directory.guild(onBehalfOf(ctx, guildId)) : undefined;
  }

  /** False for someone who takes no direct messages. The dashboard still shows them the notice. */
  private async post(
    ctx: SystemContext,
    { guildId }: Seat,
    userId: string,
    content: string,
    { nonce }: JobRun,
  ): Promise<boolean> {
    const sender = { ...ctx, ...onBehalfOf(ctx, guildId ?? NO_GUILD) };
    try {
      await this.delivery.postDirect(sender, userId, { content }, nonce);
      return true;
    } catch (error) {
      if (!isRejection(error)) throw error;
      return false;
    }
  }
}
