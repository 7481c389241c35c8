import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  DAY,
  type GuildContext,
  Handles,
  HOUR,
  MessengerService,
  On,
  OutboxService,
  RetryLater,
  type SettingsChange,
  settingsChanged,
  StandingsService,
} from '../../../../platform/index.js';
import { ignoreGone } from '../channels/channel-sync.service.js';
import { reminderEntry } from '../discord/log.views.js';
import { silenceWarning } from '../discord/ticket.views.js';
import { StaffNoticesService } from '../staff-notices.service.js';
import { assertOpen, TicketsService } from '../tickets.service.js';
import { Ticket } from '../tickets.entities.js';
import { ticketsFeature } from '../tickets.feature.js';
import { checkAttendance, forTicket, type TicketJob, watchTicket } from '../ticket-jobs.js';
import { TicketClosingService } from './ticket-closing.service.js';
import { type Turn, TurnService } from './turn.service.js';

const GRACE_MS = DAY;
/** In one wait for the staff. */
const MAX_REMINDERS = 3;

/**
 * Warns of a silent ticket and then closes it, if the last word is the staff's. Otherwise it reminds
 * them. Messages are read from Discord when a timer is due, so those written while the bot was away
 * count too.
 */
@Injectable()
export class InactivityService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly closings: TicketClosingService,
    private readonly turns: TurnService,
    private readonly notices: StaffNoticesService,
    private readonly standings: StandingsService,
    private readonly messenger: MessengerService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  @Handles(watchTicket)
  async watch(ctx: GuildContext, { ticketId }: TicketJob): Promise<void> {
    const seen = await this.tickets.find(ctx, ticketId);
    if (seen?.status !== 'open' || !seen.channelId) return;
    const standing = await this.standings.of(ctx);
    const silenceMs = standing.settings(ticketsFeature).inactivity_hours * HOUR;
    if (silenceMs === 0) return;
    if (!standing.runs(ticketsFeature)) throw new RetryLater(DAY);

    let turn: Turn;
    try {
      turn = await this.turns.of(ctx, seen, seen.channelId);
    } catch (error) {
      ignoreGone(error);
      return this.closings.channelGone(ctx, ticketId);
    }

    await this.tickets.locked(ctx, ticketId, async (tx, ticket) => {
      if (ticket.status !== 'open') return;
      // A leave or a return may have come with no event.
      await this.outbox.add(
        tx,
        checkAttendance,
        { ticketId },
        forTicket(checkAttendance, ticketId),
      );
      const { answeredAt, waitingSince } = turn;
      const dueAt = await (waitingSince === undefined
        ? this.advance(tx, ticket, Math.max(answeredAt, ticket.touchedAt.getTime()), silenceMs)
        : this.remind(tx, ticket, { answeredAt, waitingSince }, silenceMs));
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

  /** Reminds the staff if that is due, and says when to look again, since they may answer. */
  private async remind(
    tx: GuildContext,
    ticket: Ticket,
    { answeredAt, waitingSince }: { answeredAt: number; waitingSince: number },
    silenceMs: number,
  ): Promise<Date> {
    assertOpen(ticket);
    const pauseMs = Math.max(silenceMs, DAY);
    const remindedAt = ticket.remindedAt?.getTime() ?? 0;
    const sent = remindedAt > answeredAt ? ticket.reminders : 0;
    if (sent >= MAX_REMINDERS) return this.clock.after(pauseMs);

    const now = this.clock.now();
    const dueAt = sent > 0 ? remindedAt + pauseMs : waitingSince + silenceMs;
    if (dueAt > now.getTime()) return new Date(Math.min(dueAt, now.getTime() + silenceMs));
    const reminders = sent + 1;
    await this.tickets.save(tx, ticket, { reminders, remindedAt: now, warnedAt: null });
    const entry = reminderEntry(ticket, new Date(waitingSince), reminders === MAX_REMINDERS);
    await this.notices.call(tx, ticket, entry);
    return this.clock.after(silenceMs);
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
    await this.tickets.save(tx, ticket, { warnedAt: this.clock.now() });
    await this.messenger.post(tx, ticket.channelId, silenceWarning(ticket, closesAt), {
      what: "A ticket's warning of silence",
    });
    return closesAt;
  }
}
