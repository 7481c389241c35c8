import { Body, Controller, Delete, Param, Patch, Post, Put } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  discordRefused,
  emptyBody,
  GUILD,
  type GuildContext,
  id,
  notFound,
  Operation,
  text,
} from '../../../../platform/index.js';
import { botNotAllowed, notAMember, notAPerson } from '../../../core/guilds/index.js';
import { TicketClosingService } from '../closing/ticket-closing.service.js';
import { StaffActionsService } from '../staff-actions.service.js';
import { TicketOpeningService } from '../ticket-opening.service.js';
import { PRIORITIES } from '../tickets.entities.js';
import {
  openingTooOften,
  stillSeesTicket,
  ticketNotOpen,
  tooManyTickets,
} from '../tickets.errors.js';
import {
  channelName,
  MAX_CLOSE_REASON,
  MAX_TOPIC,
  presentTicket,
  ticketSchema,
} from './tickets.schemas.js';
import { TranscriptsService } from '../transcripts/transcripts.service.js';

const openBody = z.strictObject({
  user_id: id,
  category_id: id,
  topic: text(MAX_TOPIC).nullable().default(null),
});
const ticketPatch = z
  .strictObject({
    priority: z.enum(PRIORITIES),
    category_id: id,
    name: channelName,
    claimed_by: id.nullable(),
  })
  .partial();
const closeBody = z
  .strictObject({ reason: text(MAX_CLOSE_REASON).nullable().default(null) })
  .prefault({});

const CHANGE = {
  access: 'write',
  reply: ticketSchema,
  refusals: [notFound, ticketNotOpen, notAPerson, notAMember, botNotAllowed, discordRefused],
} as const;

@Controller(`${GUILD}/tickets`)
export class TicketWorkController {
  constructor(
    private readonly openings: TicketOpeningService,
    private readonly staffActions: StaffActionsService,
    private readonly closings: TicketClosingService,
    private readonly transcripts: TranscriptsService,
  ) {}

  @Post()
  @Operation({
    id: 'openTicket',
    summary: 'Open a ticket for a member',
    description:
      'If Discord does not answer, the ticket comes back as `opening`, and `ticket.opened` follows.',
    access: 'write',
    status: 201,
    ownTransactions: true,
    reply: ticketSchema,
    refusals: [
      notFound,
      notAPerson,
      notAMember,
      tooManyTickets,
      openingTooOften,
      botNotAllowed,
      discordRefused,
    ],
  })
  async open(@Ctx() ctx: GuildContext, @Body({ schema: openBody }) body: z.infer<typeof openBody>) {
    return presentTicket(
      await this.openings.open(ctx, {
        userId: body.user_id,
        categoryId: body.category_id,
        topic: body.topic,
      }),
    );
  }

  @Patch(':ticket_id')
  @Operation({
    ...CHANGE,
    id: 'updateTicket',
    summary: 'Assign, prioritise, transfer or rename a ticket',
  })
  async update(
    @Ctx() ctx: GuildContext,
    @Param('ticket_id', { schema: id }) ticketId: string,
    @Body({ schema: ticketPatch }) body: z.infer<typeof ticketPatch>,
  ) {
    const { priority, name, category_id: category, claimed_by: claimedBy } = body;
    return presentTicket(
      await this.staffActions.update(ctx, ticketId, { priority, name, category, claimedBy }),
    );
  }

  @Put(':ticket_id/members/:user_id')
  @Operation({ ...CHANGE, id: 'addTicketMember', summary: 'Let a member into a ticket' })
  async addMember(
    @Ctx() ctx: GuildContext,
    @Param('ticket_id', { schema: id }) ticketId: string,
    @Param('user_id', { schema: id }) userId: string,
  ) {
    return presentTicket(await this.staffActions.addMember(ctx, ticketId, userId));
  }

  @Delete(':ticket_id/members/:user_id')
  @Operation({
    ...CHANGE,
    id: 'removeTicketMember',
    summary: 'Take an added member out of a ticket',
    refusals: [...CHANGE.refusals, stillSeesTicket],
  })
  async removeMember(
    @Ctx() ctx: GuildContext,
    @Param('ticket_id', { schema: id }) ticketId: string,
    @Param('user_id', { schema: id }) userId: string,
  ) {
    return presentTicket(await this.staffActions.removeMember(ctx, ticketId, userId));
  }

  @Post(':ticket_id/closure')
  @Operation({
    ...CHANGE,
    id: 'closeTicket',
    summary: 'Close a ticket',
    refusals: [notFound, ticketNotOpen],
  })
  async close(
    @Ctx() ctx: GuildContext,
    @Param('ticket_id', { schema: id }) ticketId: string,
    @Body({ schema: closeBody }) body: z.infer<typeof closeBody>,
  ) {
    return presentTicket(await this.closings.close(ctx, ticketId, body.reason));
  }

  @Post(':ticket_id/transcript')
  @Operation({
    id: 'requestTicketTranscript',
    summary: 'Make a transcript of an open ticket, and post it there',
    description: '`ticket.transcript_stored` tells when it can be downloaded.',
    access: 'write',
    status: 202,
    refusals: [notFound, ticketNotOpen],
  })
  async snapshot(
    @Ctx() ctx: GuildContext,
    @Param('ticket_id', { schema: id }) ticketId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    await this.transcripts.request(ctx, ticketId);
  }
}
