import { Controller, Get, Header, Param, Query, StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  DiscordApplicationService,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  pageQuery,
} from '../../../../platform/index.js';
import { TicketsService } from '../tickets.service.js';
import { TICKET_STATUSES } from '../tickets.entities.js';
import {
  presentTicket,
  presentTranscript,
  ticketSchema,
  transcriptSchema,
} from './tickets.schemas.js';
import { TRANSCRIPT_POLICY } from '../transcripts/page-html.js';
import { TranscriptsService } from '../transcripts/transcripts.service.js';

const ticketQuery = pageQuery.extend({
  status: z.enum(TICKET_STATUSES).optional(),
  user_id: id.optional(),
  category_id: id.optional(),
});
const statsSchema = z
  .object({
    total: z.int(),
    open: z.int(),
    unclaimed: z.int(),
    closed: z.int(),
    rated: z.int(),
    average_rating: z.number().nullable(),
    median_seconds_to_close: z.int().nullable(),
    message_content: z.boolean().meta({
      description: 'Whether the bot has the intent without which transcripts hold no text.',
    }),
  })
  .meta({ id: 'TicketStats' });

const READ = { access: 'read', evenWhenOff: true } as const;

@Controller(`${GUILD}/tickets`)
export class TicketsController {
  constructor(
    private readonly tickets: TicketsService,
    private readonly transcripts: TranscriptsService,
    private readonly application: DiscordApplicationService,
  ) {}

  @Get()
  @Operation({
    ...READ,
    id: 'listTickets',
    summary: 'List tickets, newest first',
    reply: listOf('Ticket', ticketSchema),
  })
  async list(
    @Ctx() ctx: GuildContext,
    @Query({ schema: ticketQuery }) query: z.infer<typeof ticketQuery>,
  ) {
    const filter = {
      ...(await this.tickets.reachOf(ctx)),
      status: query.status,
      userId: query.user_id,
      categoryIds: query.category_id ? [query.category_id] : undefined,
    };
    return pageById(query, (slice) => this.tickets.list(ctx, filter, slice), presentTicket);
  }

  @Get('stats')
  @Operation({
    ...READ,
    id: 'getTicketStats',
    summary: 'Read counts and the average rating',
    reply: statsSchema,
  })
  async stats(@Ctx() ctx: GuildContext) {
    const { averageRating, medianSeconds, ...counts } = await this.tickets.stats(
      ctx,
      await this.tickets.reachOf(ctx),
    );
    return {
      ...counts,
      average_rating: averageRating,
      median_seconds_to_close: medianSeconds,
      message_content: this.application.hasContentIntent,
    };
  }

  @Get(':ticket_id')
  @Operation({
    ...READ,
    id: 'getTicket',
    summary: 'Read a ticket, with what is known of its transcript',
    reply: ticketSchema
      .extend({ transcript: transcriptSchema.nullable() })
      .meta({ id: 'TicketDetail' }),
    refusals: [notFound],
  })
  async get(@Ctx() ctx: GuildContext, @Param('ticket_id', { schema: id }) ticketId: string) {
    const ticket = await this.tickets.getVisible(ctx, ticketId);
    const facts = await this.transcripts.facts(ctx, ticketId);
    return { ...presentTicket(ticket), transcript: facts && presentTranscript(facts) };
  }

  // People wrote what is in the file, so it must never run on the dashboard's origin.
  @Get(':ticket_id/transcript')
  @Header('content-security-policy', `sandbox; ${TRANSCRIPT_POLICY}`)
  @Operation({
    ...READ,
    id: 'downloadTicketTranscript',
    summary: "Download a ticket's latest transcript",
    limit: GUILD_LIMITS.exports,
    produces: 'text/html',
    refusals: [notFound],
  })
  async transcript(@Ctx() ctx: GuildContext, @Param('ticket_id', { schema: id }) ticketId: string) {
    const { name, data } = await this.transcripts.file(ctx, ticketId);
    return new StreamableFile(data, {
      type: 'text/html; charset=utf-8',
      disposition: `attachment; filename="${name}"`,
    });
  }
}
