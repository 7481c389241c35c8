import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  DAY,
  type GuildContext,
  Handles,
  HOUR,
  Messenger,
  On,
  Outbox,
  RetryLater,
  type SettingsChange,
  settingsChanged,
  Standings,
} from '../../../platform/index.js';
import { History } from '../channels/history.js';
import { ignoreGone } from '../channels/ticket-channels.js';
import { silenceWarning } from '../discord/ticket.views.js';
import { assertOpen, TicketBook } from '../ticket-book.js';
import { Ticket } from '../tickets.entities.js';
import { ticketsFeature } from '../tickets.feature.js';
import { forTicket, type TicketJob, watchTicket } from '../tickets.jobs.js';
import { Closings } from './closings.js';

const GRACE_MS = DAY;

/**
 * Warns of a silent ticket, then closes it. The last message is read from Discord when a timer is
 * due, so one written while the bot was away counts too.
 */
@Injectable()
export class Inactivity {
  constructor(
    private readonly book: TicketBook,
    private readonly closings: Closings,
    private readonly history: History,
    private readonly standings: Standings,
    private readonly messenger: Messenger,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  @Handles(watchTicket)
  async watch(ctx: GuildContext, { ticketId }: TicketJob): Promise<void> {
    const seen = await this.book.find(ctx, ticketId);
    if (seen?.status !== 'open' || !seen.channelId) return;
    const standing = await this.standings.of(ctx);
    const silenceMs = standing.settings(ticketsFeature).inactivity_hours * HOUR;
    if (silenceMs === 0) return;
    if (!standing.runs(ticketsFeature)) throw new RetryLater(DAY);

    let spokenAt: number;
    try {
      spokenAt =
        Date.parse((await this.history.lastByPerson(ctx, seen.channelId))?.timestamp ?? '') || 0;
    } catch (error) {
      ignoreGone(error);
      return this.closings.channelGone(ctx, ticketId);
    }

    await this.book.locked(ctx, ticketId, async (tx, ticket) => {
      if (ticket.status !== 'open') return;
      const dueAt = await this.advance(
        tx,
        ticket,
        Math.max(spokenAt, ticket.touchedAt.getTime()),
        silenceMs,
      );
      if (dueAt)
        await this.outbox.add(
          tx,
          watchTicket,
          { ticketId },
          forTicket(watchTicket, ticketId, dueAt),
        );
    });
  }

  /** A new limit starts afresh: nothing closes on a warning that was given under the old one. */
  @On(settingsChanged)
  async followSettings(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    if (feature !== ticketsFeature || !changes.inactivity_hours) return;
    const open = await tx.db.rows(sql<{ id: string }>`
      update tickets set warned_at = null where guild_id = ${tx.guildId} and status = 'open' returning id`);
    await this.outbox.addMany(
      tx,
      watchTicket,
      open.map(({ id: ticketId }) => ({
        payload: { ticketId },
        ...forTicket(watchTicket, ticketId),
      })),
    );
  }

  /** Takes the step that is due, and says when to look again. */
  private async advance(
    tx: GuildContext,
    ticket: Ticket,
    activeAt: number,
    silenceMs: number,
  ): Promise<Date | undefined> {
    assertOpen(ticket);
    const warnedAt = ticket.warnedAt?.getTime() ?? 0;
    const isWarned = warnedAt > activeAt;
    const dueAt = new Date(isWarned ? warnedAt + GRACE_MS : activeAt + silenceMs);
    if (dueAt > this.clock.now()) return dueAt;
    if (isWarned) {
      await this.closings.close(tx, ticket.id, null, 'inactivity');
      return undefined;
    }

    const closesAt = this.clock.after(GRACE_MS);
    await this.book.save(tx, ticket, { warnedAt: this.clock.now() });
    await this.messenger.post(tx, ticket.channelId, silenceWarning(ticket, closesAt), {
      what: "A ticket's warning of silence",
    });
    return closesAt;
  }
}
