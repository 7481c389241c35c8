import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import { RESTJSONErrorCodes } from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  type Attachment,
  ChannelDeliveryService,
  Clock,
  EventsService,
  forbidden,
  type GuildContext,
  Handles,
  isRejection,
  type JobRun,
  notFound,
  OutboxService,
  withEffect,
} from '../../../../platform/index.js';
import { ignoreGone } from '../channels/channel-sync.service.js';
import { transcriptPost } from '../discord/log.views.js';
import { actingUserId, assertOpen, TicketsService } from '../tickets.service.js';
import { Ticket, Transcript, type TranscriptFacts } from '../tickets.entities.js';
import { postTranscript, snapshotTicket, type TicketJob } from '../ticket-jobs.js';
import { presentTranscript, transcriptStored } from '../http/tickets.schemas.js';
import { TranscriptWriterService, type Written } from './transcript-writer.service.js';

/** What every server may upload. */
const MAX_POSTED_BYTES = 10 * 2 ** 20;

/** Stores transcripts, and hands them out. */
@Injectable()
export class TranscriptsService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly writer: TranscriptWriterService,
    private readonly delivery: ChannelDeliveryService,
    private readonly outbox: OutboxService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  facts({ db, guildId }: GuildContext, ticketId: string): Promise<TranscriptFacts | null> {
    return db.em.findOne(Transcript, { guildId, ticketId }, { exclude: ['gzipped'] });
  }

  async file(ctx: GuildContext, ticketId: string): Promise<Attachment> {
    const { number } = await this.tickets.getVisible(ctx, ticketId);
    const stored = await ctx.db.em.findOne(Transcript, { guildId: ctx.guildId, ticketId });
    if (!stored) throw notFound(`Ticket #${number} has no transcript.`);
    return { name: `ticket-${number}.html`, data: await promisify(gunzip)(stored.gzipped) };
  }

  /** Asks for a transcript of an open ticket, which is stored and posted in its channel. */
  async request(ctx: GuildContext, ticketId: string): Promise<void> {
    const ticket = await this.tickets.getVisible(ctx, ticketId);
    const isOpener = actingUserId(ctx) === (await this.tickets.openerId(ctx, ticket));
    if (!isOpener && !(await this.tickets.isStaff(ctx, ticket)))
      throw forbidden('This is for the staff and whoever opened the ticket.');
    assertOpen(ticket);
    // A guild's requests share one lane, so that they cannot hold up other guilds' closings.
    await this.outbox.add(ctx, snapshotTicket, { ticketId }, { key: ticketId });
  }

  @Handles(snapshotTicket)
  async snapshot(ctx: GuildContext, { ticketId }: TicketJob): Promise<void> {
    const ticket = await this.tickets.find(ctx, ticketId);
    if (ticket?.status !== 'open' || !ticket.channelId) return;
    const written = await this.writer.write(ctx, ticket, ticket.channelId).catch(ignoreGone);
    if (written) await this.store(ctx, ticket, written, ticket.channelId);
  }

  /** `ticket` is as it was when the transcript was begun. */
  async store(
    ctx: GuildContext,
    ticket: Ticket,
    written: Written,
    postedIn: string | null,
  ): Promise<void> {
    const gzipped = await promisify(gzip)(written.html);
    await this.tickets.locked(ctx, ticket.id, async (tx, { userId, status }) => {
      if (status !== ticket.status || userId !== ticket.userId) return;
      const key = { guildId: tx.guildId, ticketId: ticket.id };
      const { messageCount, lastMessageId, gaps } = written;
      const facts = {
        ...key,
        userId,
        bytes: written.html.length,
        messageCount,
        lastMessageId,
        gaps,
        isFinal: status === 'closed',
        createdAt: this.clock.now(),
      };
      await tx.db.em.nativeDelete(Transcript, key);
      // The entity manager would write the file into the statement, at twice its size.
      await tx.db.em.insert(Transcript, { ...facts, gzipped: Buffer.alloc(0) });
      await tx.db.run(sql`
        update ticket_transcripts set gzipped = ${gzipped}
        where guild_id = ${tx.guildId} and ticket_id = ${ticket.id}`);
      await this.events.publish(tx, transcriptStored, {
        ...presentTranscript(facts),
        channel_id: ticket.channelId,
      });
      if (postedIn)
        await this.outbox.add(tx, postTranscript, { ticketId: ticket.id, channelId: postedIn });
    });
  }

  @Handles(postTranscript)
  async post(
    ctx: GuildContext,
    { ticketId, channelId }: TicketJob & { channelId: string },
    run: JobRun,
  ): Promise<void> {
    const facts = await this.facts(ctx, ticketId);
    if (!facts) return;
    const file = facts.bytes <= MAX_POSTED_BYTES ? await this.file(ctx, ticketId) : undefined;
    await this.delivery
      .post(
        ctx,
        channelId,
        transcriptPost(await this.tickets.get(ctx, ticketId), facts, file),
        run.nonce,
      )
      .catch((error: unknown) => {
        // It can still be downloaded.
        if (!isRejection(error, RESTJSONErrorCodes.UnknownChannel))
          withEffect('A transcript could not be posted.')(error);
      });
  }
}
