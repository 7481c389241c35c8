import { z } from 'zod';
import { defineEvent, id, text, timestamp } from '../../../../platform/index.js';
import {
  CLOSE_CAUSES,
  GAPS,
  PRIORITIES,
  type Ticket,
  TICKET_STATUSES,
  type TicketCategory,
  type TranscriptFacts,
} from '../tickets.entities.js';
import { MAX_OPEN } from '../tickets.feature.js';

export const MAX_TOPIC = 200;
export const MAX_CLOSE_REASON = 500;

/** Discord's own form of a text channel's name. */
export const channelName = text(100)
  .overwrite((name) => name.trim().toLowerCase().replace(/\s+/g, '-'))
  .refine((name) => name.length > 0 && name.length <= 100, 'must have 1 to 100 characters');

const EMOJI = /^\p{RGI_Emoji}$/v;

export const categoryFields = {
  name: text(50).trim().min(1, 'must not be empty'),
  description: text(100).nullable(),
  emoji: text(32)
    .refine((value) => EMOJI.test(value), 'must be one standard emoji')
    .nullable(),
  staff_role_ids: z.array(id).max(25, 'must have at most 25 roles'),
  welcome_message: text(1000).nullable(),
  requires_topic: z.boolean(),
  max_open_per_member: z.int().min(1).max(MAX_OPEN),
};

export const categoryBody = z.strictObject({
  name: categoryFields.name,
  description: categoryFields.description.default(null),
  emoji: categoryFields.emoji.default(null),
  staff_role_ids: categoryFields.staff_role_ids.default([]),
  welcome_message: categoryFields.welcome_message.default(null),
  requires_topic: categoryFields.requires_topic.default(false),
  max_open_per_member: categoryFields.max_open_per_member.default(1),
});
export type CategoryTerms = z.infer<typeof categoryBody>;

export const categorySchema = z
  .object({ id, ...categoryFields, archived_at: timestamp.nullable() })
  .meta({ id: 'TicketCategory' });

export function termsOf(category: TicketCategory): CategoryTerms {
  return {
    name: category.name,
    description: category.description ?? null,
    emoji: category.emoji ?? null,
    staff_role_ids: category.staffRoleIds,
    welcome_message: category.welcomeMessage ?? null,
    requires_topic: category.requiresTopic,
    max_open_per_member: category.maxOpenPerMember,
  };
}

export function presentCategory(category: TicketCategory): z.input<typeof categorySchema> {
  return {
    id: category.id,
    ...termsOf(category),
    archived_at: category.archivedAt?.toISOString() ?? null,
  };
}

export const ticketSchema = z
  .object({
    id,
    number: z.int(),
    category_id: id,
    user_id: id.nullable().meta({ description: 'Who opened it. Null once they are erased.' }),
    topic: z.string().nullable(),
    status: z.enum(TICKET_STATUSES),
    priority: z.enum(PRIORITIES),
    name: z.string(),
    channel_id: id.nullable(),
    claimed_by: id.nullable(),
    member_ids: z.array(id),
    created_at: timestamp,
    closed_at: timestamp.nullable(),
    closed_by: id.nullable(),
    close_cause: z.enum(CLOSE_CAUSES).nullable(),
    close_reason: z.string().nullable(),
    channel_deleted_at: timestamp.nullable(),
    rating: z.int().nullable(),
    remarks: z.string().nullable(),
  })
  .meta({ id: 'Ticket' });

export function presentTicket(ticket: Ticket): z.input<typeof ticketSchema> {
  return {
    id: ticket.id,
    number: ticket.number,
    category_id: ticket.categoryId,
    user_id: ticket.userId ?? null,
    topic: ticket.topic ?? null,
    status: ticket.status,
    priority: ticket.priority,
    name: ticket.name,
    channel_id: ticket.channelId ?? null,
    claimed_by: ticket.claimedBy ?? null,
    member_ids: ticket.memberIds,
    created_at: ticket.createdAt.toISOString(),
    closed_at: ticket.closedAt?.toISOString() ?? null,
    closed_by: ticket.closedBy ?? null,
    close_cause: ticket.closeCause ?? null,
    close_reason: ticket.closeReason ?? null,
    channel_deleted_at: ticket.channelDeletedAt?.toISOString() ?? null,
    rating: ticket.rating ?? null,
    remarks: ticket.remarks ?? null,
  };
}

export const transcriptSchema = z
  .object({
    ticket_id: id,
    message_count: z.int(),
    bytes: z.int(),
    gaps: z
      .array(z.enum(GAPS))
      .meta({ description: 'What is missing from it. Empty if it is whole.' }),
    final: z.boolean().meta({ description: 'False for one made while the ticket was open.' }),
    created_at: timestamp,
  })
  .meta({ id: 'TicketTranscript' });

export function presentTranscript(facts: TranscriptFacts): z.input<typeof transcriptSchema> {
  return {
    ticket_id: facts.ticketId,
    message_count: facts.messageCount,
    bytes: facts.bytes,
    gaps: facts.gaps,
    final: facts.isFinal,
    created_at: facts.createdAt.toISOString(),
  };
}

export const ticketOpened = defineEvent({
  type: 'ticket.opened',
  summary: 'A ticket was opened',
  isPrivate: true,
  data: ticketSchema,
});
export const ticketUpdated = defineEvent({
  type: 'ticket.updated',
  summary: "A ticket's claim, priority, category, name or members changed",
  isPrivate: true,
  data: ticketSchema,
});
export const ticketClosed = defineEvent({
  type: 'ticket.closed',
  summary: 'A ticket was closed',
  isPrivate: true,
  data: ticketSchema,
});
export const ticketRated = defineEvent({
  type: 'ticket.rated',
  summary: 'A ticket was given its stars or, later, remarks',
  isPrivate: true,
  data: ticketSchema,
});
export const transcriptStored = defineEvent({
  type: 'ticket.transcript_stored',
  summary: "A ticket's transcript can be downloaded",
  isPrivate: true,
  data: transcriptSchema.extend({ channel_id: id.nullable().optional() }),
});
