import { Injectable } from '@nestjs/common';
import { RESTJSONErrorCodes as Code, Routes } from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  Blocked,
  Clock,
  compareIds,
  DAY,
  type DiscordEvent,
  eventBatch,
  type GuildContext,
  GuildRestClient,
  Handles,
  idArray,
  isRejection,
  MINUTE,
  On,
  OutboxService,
  RetryLater,
  StandingsService,
  type SystemContext,
} from '../../../../platform/index.js';
import { CHANNELS } from '../../../core/guilds/index.js';
import { MessageHistoryService, ticketStays } from '../channels/message-history.service.js';
import { ignoreGone } from '../channels/channel-sync.service.js';
import { TicketsService } from '../tickets.service.js';
import { ticketsFeature } from '../tickets.feature.js';
import { checkChannels, tearDown, type TicketJob } from '../ticket-jobs.js';
import { TranscriptsService } from '../transcripts/transcripts.service.js';
import { TranscriptWriterService } from '../transcripts/transcript-writer.service.js';
import { TicketClosingService, DELETION_DELAY_MS } from './ticket-closing.service.js';

/** For this long, a file that would not download is tried again before the channel may go. */
const FILE_PATIENCE_MS = 10 * MINUTE;

/** Deletes the channel of a closed ticket once its transcript is stored, and notices other deletions. */
@Injectable()
export class ChannelDeletionService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly closings: TicketClosingService,
    private readonly transcripts: TranscriptsService,
    private readonly writer: TranscriptWriterService,
    private readonly history: MessageHistoryService,
    private readonly standings: StandingsService,
    private readonly rest: GuildRestClient,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  /** Runs at the close and again after the countdown, in which people may have written more. */
  @Handles(tearDown)
  async tearDown(ctx: GuildContext, { ticketId }: TicketJob): Promise<void> {
    const ticket = await this.tickets.find(ctx, ticketId);
    if (!ticket?.channelId || !ticket.closedAt || ticket.channelDeletedAt) return;
    const standing = await this.standings.of(ctx);
    if (!standing.tenant.active) throw new RetryLater(DAY);

    const { channelId, closedAt } = ticket;
    const closedForMs = (): number => this.clock.millis() - closedAt.getTime();
    const { keep_transcripts: keeps, transcript_channel_id: postedIn } =
      standing.settings(ticketsFeature);
    try {
      // An erased opener has asked for the conversation not to be kept.
      if (keeps && ticket.userId && !(await this.isStored(ctx, ticketId, channelId))) {
        const written = await this.writer.write(ctx, ticket, channelId);
        if (written.failedFiles > 0 && closedForMs() < FILE_PATIENCE_MS)
          throw new RetryLater(MINUTE);
        await this.transcripts.store(ctx, ticket, written, postedIn);
      }
      if (closedForMs() < DELETION_DELAY_MS)
        throw new RetryLater(DELETION_DELAY_MS - closedForMs());
      await this.rest.delete(ctx, Routes.channel(channelId), {
        reason: `Ticket #${ticket.number} was closed`,
      });
    } catch (error) {
      if (!isRejection(error, Code.UnknownChannel) && error instanceof Blocked) ticketStays(error);
      ignoreGone(error);
    }
    await this.closings.channelGone(ctx, ticketId);
  }

  /** A new session's snapshot shows the deletions that nobody saw. */
  @On(eventBatch)
  async watch(tx: SystemContext, events: readonly DiscordEvent[]): Promise<void> {
    const guildIds = events.flatMap((event) =>
      event.kind === 'channel_deleted' || event.kind === 'guild_available' ? event.guildId : [],
    );
    if (guildIds.length === 0) return;
    const guilds = await tx.db.rows(sql<{ guildId: string }>`
      select distinct guild_id from tickets where guild_id = any (${idArray(guildIds)}) and status = 'open'`);
    await this.outbox.addMany(
      tx,
      checkChannels,
      guilds.map(({ guildId }) => ({ guildId, payload: {}, key: '' })),
    );
  }

  @Handles(checkChannels)
  async checkChannels(ctx: GuildContext): Promise<void> {
    const suspects = await ctx.db.rows(sql<{ id: string; channelId: string }>`
      select tickets.id, channel_id from tickets
      join ${CHANNELS} channels on (channels.guild_id, channels.id) = (tickets.guild_id, channel_id)
      where tickets.guild_id = ${ctx.guildId} and status = 'open' and is_deleted`);
    for (const { id: ticketId, channelId } of suspects) {
      // A snapshot can be older than a channel, so Discord has the last word.
      await this.rest
        .get(ctx, Routes.channel(channelId), { doubtsDirectory: true })
        .catch(async (error: unknown) => {
          if (isRejection(error, Code.UnknownChannel))
            await this.closings.channelGone(ctx, ticketId);
          else if (!isRejection(error)) throw error;
        });
    }
  }

  private async isStored(ctx: GuildContext, ticketId: string, channelId: string): Promise<boolean> {
    const stored = await this.transcripts.facts(ctx, ticketId);
    if (!stored?.isFinal) return false;
    const last = await this.history.lastByPerson(ctx, channelId);
    return !last || compareIds(last.id, stored.lastMessageId ?? '0') <= 0;
  }
}
