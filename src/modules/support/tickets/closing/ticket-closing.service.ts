import { Injectable } from '@nestjs/common';
import {
  Clock,
  forbidden,
  type GuildContext,
  MessengerService,
  OutboxService,
  PanelsService,
  ProblemsService,
  SECOND,
  SettingsService,
} from '../../../../platform/index.js';
import { closedEntry, ratingEntry } from '../discord/log.views.js';
import { closedNotice } from '../discord/ticket.views.js';
import { actingUserId, assertOpen, TicketsService } from '../tickets.service.js';
import { TicketVisibilityService } from '../ticket-visibility.service.js';
import { type CloseCause, Ticket } from '../tickets.entities.js';
import { alreadyRated } from '../tickets.errors.js';
import { ticketsFeature } from '../tickets.feature.js';
import { forTicket, tearDown, ticketHeader, watchTicket } from '../ticket-jobs.js';
import { ticketClosed, ticketRated } from '../http/tickets.schemas.js';

export const DELETION_DELAY_MS = 90 * SECOND;

/** Closing a ticket, and what its opener thought of it. */
@Injectable()
export class TicketClosingService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly visibility: TicketVisibilityService,
    private readonly settings: SettingsService,
    private readonly panels: PanelsService,
    private readonly messenger: MessengerService,
    private readonly outbox: OutboxService,
    private readonly problems: ProblemsService,
    private readonly clock: Clock,
  ) {}

  close(
    ctx: GuildContext,
    ticketId: string,
    reason: string | null,
    cause: CloseCause = 'request',
  ): Promise<Ticket> {
    return this.tickets.locked(ctx, ticketId, async (tx, open) => {
      await this.visibility.assertSees(tx, open);
      await this.assertMayClose(tx, open);
      assertOpen(open);
      const ticket = await this.markClosed(tx, open, cause, reason);
      const { ask_rating: asksRating } = await this.settings.get(tx, ticketsFeature);
      await this.panels.retire(tx, ticketHeader, ticketId);
      await this.messenger.post(
        tx,
        open.channelId,
        closedNotice(ticket, this.clock.after(DELETION_DELAY_MS), asksRating),
        { isAwaited: true },
      );
      await this.outbox.add(tx, tearDown, { ticketId }, forTicket(tearDown, ticketId));
      return ticket;
    });
  }

  async assertMayClose(ctx: GuildContext, ticket: Ticket): Promise<void> {
    if (await this.tickets.isStaff(ctx, ticket)) return;
    const { allow_member_close: isAllowed } = await this.settings.get(ctx, ticketsFeature);
    if (!isAllowed) throw forbidden('Only the staff can close tickets here.');
    if (actingUserId(ctx) !== (await this.tickets.openerId(ctx, ticket)))
      throw forbidden('Only the staff, or whoever opened this ticket, can close it.');
  }

  /** The channel no longer exists, whoever deleted it. */
  channelGone(ctx: GuildContext, ticketId: string): Promise<void> {
    return this.tickets.locked(ctx, ticketId, async (tx, before) => {
      const { channelId, channelDeletedAt, status } = before;
      if (!channelId || channelDeletedAt) return;
      const ticket = await this.tickets.save(tx, before, { channelDeletedAt: this.clock.now() });
      if (status === 'open') await this.markClosed(tx, ticket, 'channel_deleted', null);
      await this.panels.remove(tx, ticketHeader, ticketId);
      await this.problems.resolve(tx, `channel:${channelId}`);
    });
  }

  rate(ctx: GuildContext, ticketId: string, rating: number): Promise<Ticket> {
    return this.giveFeedback(ctx, ticketId, 'rating', { rating });
  }

  remark(ctx: GuildContext, ticketId: string, remarks: string): Promise<Ticket> {
    return this.giveFeedback(ctx, ticketId, 'remarks', { remarks });
  }

  private giveFeedback(
    ctx: GuildContext,
    ticketId: string,
    part: 'rating' | 'remarks',
    values: Partial<Ticket>,
  ): Promise<Ticket> {
    return this.tickets.locked(ctx, ticketId, async (tx, before) => {
      assertOpener(tx, before);
      if (before[part]) throw alreadyRated(`You have given your ${part} already. Thank you.`);
      const ticket = await this.tickets.save(tx, before, values);
      await this.tickets.record(tx, ticketRated, ticket, ratingEntry(ticket));
      return ticket;
    });
  }

  private async markClosed(
    tx: GuildContext,
    open: Ticket,
    closeCause: CloseCause,
    closeReason: string | null,
  ): Promise<Ticket> {
    const ticket = await this.tickets.save(tx, open, {
      status: 'closed',
      closedAt: this.clock.now(),
      closedBy: await this.closerOf(tx, open),
      closeCause,
      closeReason,
    });
    await this.outbox.cancel(tx, watchTicket, ticket.id);
    await this.tickets.record(tx, ticketClosed, ticket, closedEntry(ticket));
    return ticket;
  }

  /** An opener who was erased is not named again by closing their ticket. */
  private async closerOf(tx: GuildContext, open: Ticket): Promise<string | null> {
    const userId = actingUserId(tx);
    return !open.userId && userId === (await this.tickets.openerId(tx, open)) ? null : userId;
  }
}

export function assertOpener(ctx: GuildContext, { userId }: Ticket): void {
  if (!userId || actingUserId(ctx) !== userId)
    throw forbidden('Only whoever opened this ticket can rate it.');
}
