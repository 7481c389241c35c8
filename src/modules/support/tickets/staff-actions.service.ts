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
  MessengerService,
  notFound,
  OutboxService,
  PanelsService,
  userMention,
} from '../../../platform/index.js';
import { TicketCategoriesService } from './ticket-categories.service.js';
import { TicketAccessService } from './channels/ticket-access.service.js';
import { changeEntry } from './discord/log.views.js';
import { PRIORITY_LABELS } from './discord/ticket.views.js';
import { MembershipService } from './membership.service.js';
import { actingUserId, assertOpen, TicketsService } from './tickets.service.js';
import { type Priority, Ticket } from './tickets.entities.js';
import { ticketClaimed } from './tickets.errors.js';
import { forTicket, renameChannel, syncAccess, ticketHeader } from './ticket-jobs.js';
import { ticketUpdated } from './http/tickets.schemas.js';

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

/** Runs before Discord is asked, and again under the ticket's lock. It changes nothing itself. */
type Decide = (ctx: GuildContext, ticket: Ticket) => Change | Promise<Change>;

/** What the staff do to an open ticket. */
@Injectable()
export class StaffActionsService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly categories: TicketCategoriesService,
    private readonly membership: MembershipService,
    private readonly access: TicketAccessService,
    private readonly panels: PanelsService,
    private readonly messenger: MessengerService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  async update(ctx: GuildContext, ticketId: string, changes: TicketChanges): Promise<Ticket> {
    if (changes.claimedBy) await this.membership.assertMember(ctx, changes.claimedBy);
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

  /** Adding someone again gives them back an overwrite that has gone. */
  async addMember(ctx: GuildContext, ticketId: string, userId: string): Promise<Ticket> {
    await this.workable(ctx, ticketId);
    await this.membership.assertMember(ctx, userId, true);
    return this.change(ctx, ticketId, async (tx, ticket) => {
      const { memberIds } = ticket;
      if (memberIds.includes(userId) || userId === (await this.tickets.openerId(tx, ticket)))
        return { values: {}, lines: [], targetIds: [userId] };
      if (memberIds.length >= MAX_ADDED)
        throw invalidRequest(`member: a ticket takes at most ${MAX_ADDED} added members`);
      return {
        values: { memberIds: [...memberIds, userId] },
        lines: [`${userMention(userId)} was added.`],
        targetIds: [userId],
      };
    });
  }

  async removeMember(ctx: GuildContext, ticketId: string, userId: string): Promise<Ticket> {
    const seen = await this.workable(ctx, ticketId);
    if (seen.memberIds.includes(userId))
      await this.access.assertRemovable(ctx, seen.channelId, userId);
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

  private async workable(ctx: GuildContext, ticketId: string) {
    const ticket = await this.tickets.getVisible(ctx, ticketId);
    if (!(await this.tickets.isStaff(ctx, ticket)))
      throw forbidden("This is for the ticket's staff.");
    assertOpen(ticket);
    return ticket;
  }

  /** A change of who sees the ticket is made in Discord first, and saved only if that worked. */
  private async change(ctx: GuildContext, ticketId: string, decide: Decide): Promise<Ticket> {
    const seen = await this.workable(ctx, ticketId);
    const { values, targetIds = [] } = await decide(ctx, seen);
    const save = (settled?: (tx: GuildContext) => Promise<void>) =>
      this.tickets.locked(ctx, ticketId, async (tx, before) => {
        const change = await decide(tx, before);
        await settled?.(tx);
        // Another change came between, so Discord may match neither.
        const doubtful = [...new Set([...targetIds, ...(change.targetIds ?? [])])];
        if (doubtful.length > 0 && before.touchedAt > seen.touchedAt)
          await this.outbox.add(tx, syncAccess, { ticketId, targetIds: doubtful });
        return this.apply(tx, before, change);
      });
    if (targetIds.length === 0) return save();
    const wanted = { ...seen, ...values, channelId: seen.channelId };
    return this.access.applyThen(ctx, wanted, [...new Set(targetIds)], save);
  }

  private async apply(tx: GuildContext, before: Ticket, { values, lines }: Change) {
    assertOpen(before);
    if (lines.length === 0) return before;
    const ticketId = before.id;
    const ticket = await this.tickets.save(tx, before, {
      ...values,
      touchedAt: this.clock.now(),
      warnedAt: null,
    });
    if (ticket.name !== before.name)
      await this.outbox.add(tx, renameChannel, { ticketId }, forTicket(renameChannel, ticketId));
    const entry = changeEntry(ticket, lines, actingUserId(tx));
    await this.panels.refresh(tx, ticketHeader, ticketId);
    await this.messenger.post(tx, before.channelId, card({ description: entry.description }), {
      isAwaited: true,
    });
    await this.tickets.record(tx, ticketUpdated, ticket, entry);
    return ticket;
  }
}

function claimLine(userId: string | null | undefined): string {
  return userId
    ? `${userMention(userId)} has claimed this ticket.`
    : 'The ticket is unclaimed again.';
}
