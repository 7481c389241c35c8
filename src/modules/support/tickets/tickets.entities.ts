import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const PRIORITIES = ['low', 'medium', 'high', 'urgent'] as const;
export type Priority = (typeof PRIORITIES)[number];

/** `opening` lasts until Discord has made the channel. */
export const TICKET_STATUSES = ['opening', 'open', 'closed'] as const;
export type TicketStatus = (typeof TICKET_STATUSES)[number];

export const CLOSE_CAUSES = ['request', 'inactivity', 'channel_deleted'] as const;
export type CloseCause = (typeof CLOSE_CAUSES)[number];

/** The ways in which a transcript can fall short of the whole conversation. */
export const GAPS = ['message_content', 'files', 'threads'] as const;
export type Gap = (typeof GAPS)[number];

export const TicketCategory = defineEntity({
  name: 'TicketCategory',
  ...tenantTable('ticket_categories'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    name: p.text(),
    description: p.text().nullable(),
    emoji: p.text().nullable(),
    staffRoleIds: column.ids(),
    welcomeMessage: p.text().nullable(),
    requiresTopic: p.boolean(),
    maxOpenPerMember: p.integer(),
    archivedAt: column.instant().nullable(),
  },
  checks: check.positive('max_open_per_member'),
});
export type TicketCategory = InferEntity<typeof TicketCategory>;

export const Ticket = defineEntity({
  name: 'Ticket',
  ...tenantTable('tickets'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    number: p.integer(),
    categoryId: column.id(),
    /** Who opened it, until they are erased. */
    userId: column.id().nullable(),
    topic: p.text().nullable(),
    status: p.text().$type<TicketStatus>(),
    priority: p.text().$type<Priority>(),
    /** What the channel should be called. Discord may be behind. */
    name: p.text(),
    channelId: column.id().nullable(),
    claimedBy: column.id().nullable(),
    memberIds: column.ids(),
    createdAt: column.instant(),
    /** The last change. Messages are not counted here: they are read when a timer is due. */
    touchedAt: column.instant(),
    warnedAt: column.instant().nullable(),
    /** How often the staff were reminded in the wait that the last reminder was for. */
    reminders: p.integer().default(0),
    remindedAt: column.instant().nullable(),
    /** When the staff were told that the opener had left. Cleared by their return. */
    openerLeftAt: column.instant().nullable(),
    closedAt: column.instant().nullable(),
    closedBy: column.id().nullable(),
    closeCause: p.text().$type<CloseCause>().nullable(),
    closeReason: p.text().nullable(),
    channelDeletedAt: column.instant().nullable(),
    rating: p.integer().nullable(),
    remarks: p.text().nullable(),
  },
  uniques: [{ properties: ['guildId', 'number'] }],
  indexes: [
    { properties: ['guildId', 'userId'] },
    { properties: ['guildId', 'channelId'] },
    { properties: ['guildId', 'status'] },
    { properties: ['guildId', 'categoryId'] },
  ],
  checks: [
    check.oneOf('status', TICKET_STATUSES),
    check.oneOf('priority', PRIORITIES),
    check.oneOf('close_cause', CLOSE_CAUSES),
    check.emptyWhile('closed_at', ['opening', 'open']),
    ...check.positive('number'),
    ...check.notNegative('reminders'),
    check.that('rating_is_one_to_five', `rating >= 1 and rating <= 5`),
  ],
});
export type Ticket = InferEntity<typeof Ticket>;

/** That a member opened a ticket. The limits count these, and an erasure leaves them. */
export const TicketOpening = defineEntity({
  name: 'TicketOpening',
  ...tenantTable('ticket_openings'),
  properties: {
    guildId: column.id().primary(),
    ticketId: column.id().primary(),
    userId: column.id(),
    openedAt: column.instant(),
  },
  indexes: [{ properties: ['guildId', 'userId'] }],
});

/** A Discord category that the bot made because the chosen one was full. */
export const TicketOverflow = defineEntity({
  name: 'TicketOverflow',
  ...tenantTable('ticket_overflows'),
  properties: {
    guildId: column.id().primary(),
    channelId: column.id().primary(),
    fullChannelId: column.id(),
  },
  checks: [check.that('categories_differ', `channel_id <> full_channel_id`)],
});

export const Transcript = defineEntity({
  name: 'Transcript',
  ...tenantTable('ticket_transcripts'),
  properties: {
    guildId: column.id().primary(),
    ticketId: column.id().primary(),
    userId: column.id().nullable(),
    gzipped: p.blob(),
    bytes: p.integer(),
    messageCount: p.integer(),
    lastMessageId: column.id().nullable(),
    gaps: p.json<Gap[]>(),
    /** Made after the ticket had closed. */
    isFinal: p.boolean(),
    createdAt: column.instant(),
  },
  checks: check.notNegative('bytes', 'message_count'),
});
export type Transcript = InferEntity<typeof Transcript>;
export type TranscriptFacts = Pick<
  Transcript,
  'ticketId' | 'bytes' | 'messageCount' | 'lastMessageId' | 'gaps' | 'isFinal' | 'createdAt'
>;
