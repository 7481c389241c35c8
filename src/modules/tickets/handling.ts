import { Injectable } from '@nestjs/common';
import {
  card,
  Clock,
  escapeText,
  forbidden,
  type GuildContext,
  hasAccess,
  invalidRequest,
  type MemberContext,
  Messenger,
  notFound,
  Outbox,
  Panels,
  userMention,
} from '../../platform/index.js';
import { Categories } from './categories.js';
import { TicketRooms } from './channels/rooms.js';
import { changeEntry } from './discord/log.views.js';
import { PRIORITY_LABELS } from './discord/ticket.views.js';
import { actingUserId, assertOpen, TicketBook } from './ticket-book.js';
import { type Priority, Ticket } from './tickets.entities.js';
import { ticketClaimed } from './tickets.errors.js';
import { forTicket, renameChannel, syncAccess, ticketHeader } from './tickets.jobs.js';
import { ticketUpdated } from './tickets.schemas.js';

const MAX_ADDED = 50;

export interface TicketChanges {
  readonly priority?: Priority;
  /** An id or a name. */
  readonly category?: string;
  readonly name?: string;
  readonly claimedBy?: string | null;
}

interface Change {
  readonly values: Partial<Ticket>;
  /** What people are told. Nothing, if nothing changes. */
  readonly lines: readonly string[];
  /** The members and roles whose access may differ afterwards. */
  readonly targetIds?: readonly string[];
}

/** What the staff do to an open ticket. */
@Injectable()
export class Handling {
  constructor(
    private readonly book: TicketBook,
    private readonly categories: Categories,
    private readonly rooms: TicketRooms,
    private readonly panels: Panels,
    private readonly messenger: Messenger,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  async update(ctx: GuildContext, ticketId: string, changes: TicketChanges): Promise<Ticket> {
    if (changes.claimedBy) await this.rooms.assertMember(ctx, changes.claimedBy);
    return this.change(ctx, ticketId, async (tx, ticket) => {
      const {
        priority = ticket.priority,
        name = ticket.name,
        claimedBy = ticket.claimedBy,
      } = changes;
      const from = await this.categories.get(tx, ticket.categoryId);
      const to =
        changes.category && changes.category !== from.id
          ? await this.categories.find(tx, changes.category)
          : from;
      if (name !== ticket.name)
        await this.outbox.add(tx, renameChannel, { ticketId }, forTicket(renameChannel, ticketId));

      const lines = [
        priority !== ticket.priority && `The priority is now ${PRIORITY_LABELS[priority]}.`,
        name !== ticket.name && `The name is now ${escapeText(name)}.`,
        to.id !== from.id && `Moved from ${escapeText(from.name)} to ${escapeText(to.name)}.`,
        claimedBy !== ticket.claimedBy && claimLine(claimedBy),
      ];
      return {
        values: { priority, name, claimedBy, categoryId: to.id },
        lines: lines.filter((line) => line !== false),
        targetIds: to.id === from.id ? [] : [...to.staffRoleIds, ...from.staffRoleIds],
      };
    });
  }

  /** Of two who press at once, one gets it. A second press by the same person changes nothing. */
  claim(ctx: MemberContext, ticketId: string): Promise<Ticket> {
    return this.change(ctx, ticketId, (_, { claimedBy }) => {
      if (claimedBy && claimedBy !== ctx.userId)
        throw ticketClaimed(
          'Someone else has claimed this ticket. They or an admin can release it.',
        );
      return { values: { claimedBy: ctx.userId }, lines: claimedBy ? [] : [claimLine(ctx.userId)] };
    });
  }

  release(ctx: MemberContext, ticketId: string): Promise<Ticket> {
    return this.change(ctx, ticketId, (_, { claimedBy }) => {
      if (claimedBy && claimedBy !== ctx.userId && !hasAccess(ctx.access, 'admin'))
        throw forbidden('Only whoever claimed this ticket, or an admin, can release it.');
      return { values: { claimedBy: null }, lines: claimedBy ? [claimLine(null)] : [] };
    });
  }

  async addMember(ctx: GuildContext, ticketId: string, userId: string): Promise<Ticket> {
    await this.rooms.assertMember(ctx, userId);
    return this.change(ctx, ticketId, (_, { memberIds, userId: openerId }) => {
      if (userId === openerId || memberIds.includes(userId)) return { values: {}, lines: [] };
      if (memberIds.length >= MAX_ADDED)
        throw invalidRequest(`member: a ticket takes at most ${MAX_ADDED} added members`);
      return {
        values: { memberIds: [...memberIds, userId] },
        lines: [`${userMention(userId)} was added.`],
        targetIds: [userId],
      };
    });
  }

  removeMember(ctx: GuildContext, ticketId: string, userId: string): Promise<Ticket> {
    return this.change(ctx, ticketId, (_, { memberIds, userId: openerId }) => {
      if (userId === openerId)
        throw invalidRequest('member: opened this ticket, and cannot be removed from it');
      if (!memberIds.includes(userId)) throw notFound('They were not added to this ticket.');
      return {
        values: { memberIds: memberIds.filter((other) => other !== userId) },
        lines: [`${userMention(userId)} was removed.`],
        targetIds: [userId],
      };
    });
  }

  private change(
    ctx: GuildContext,
    ticketId: string,
    decide: (tx: GuildContext, ticket: Ticket) => Change | Promise<Change>,
  ): Promise<Ticket> {
    return this.book.locked(ctx, ticketId, async (tx, before) => {
      if (!(await this.book.isStaff(tx, before)))
        throw forbidden("This is for the ticket's staff.");
      assertOpen(before);
      const { values, lines, targetIds = [] } = await decide(tx, before);
      if (lines.length === 0) return before;

      const ticket = await this.book.save(tx, before, {
        ...values,
        touchedAt: this.clock.now(),
        warnedAt: null,
      });
      if (targetIds.length > 0)
        await this.outbox.add(tx, syncAccess, { ticketId, targetIds: [...new Set(targetIds)] });
      const entry = changeEntry(ticket, lines, actingUserId(tx));
      await this.panels.refresh(tx, ticketHeader, ticketId);
      await this.messenger.post(tx, before.channelId, card({ description: entry.description }), {
        isAwaited: true,
      });
      await this.book.record(tx, ticketUpdated, ticket, entry);
      return ticket;
    });
  }
}

function claimLine(userId: string | null | undefined): string {
  return userId
    ? `${userMention(userId)} has claimed this ticket.`
    : 'The ticket is unclaimed again.';
}
