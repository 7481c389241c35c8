import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  DAY,
  formatDuration,
  type GuildContext,
  memberErasing,
  MINUTE,
  On,
  plural,
  SettingsService,
} from '../../../platform/index.js';
import { type TicketCategory, TicketOpening } from './tickets.entities.js';
import { openingTooOften, tooManyTickets } from './tickets.errors.js';
import { ticketsFeature } from './tickets.feature.js';

export const OPENING_WINDOW_MS = DAY;

/** For a row of `ticket_openings`. */
export const IS_OVER = `not exists (
  select from tickets
  where guild_id = ticket_openings.guild_id and id = ticket_id and status <> 'closed')`;

/** How many tickets a member may hold and open. Counted from rows that an erasure leaves. */
@Injectable()
export class OpeningLimitsService {
  constructor(
    private readonly settings: SettingsService,
    private readonly clock: Clock,
  ) {}

  async assertRoom(ctx: GuildContext, userId: string, category: TicketCategory): Promise<void> {
    const held = await ctx.db.rows(sql<{ categoryId: string }>`
      select category_id from ticket_openings opening
      join tickets on (tickets.guild_id, id) = (opening.guild_id, ticket_id)
      where opening.guild_id = ${ctx.guildId} and opening.user_id = ${userId} and status <> 'closed'`);
    const inCategory = held.filter(({ categoryId }) => categoryId === category.id).length;
    const settings = await this.settings.get(ctx, ticketsFeature);
    if (inCategory >= category.maxOpenPerMember)
      throw tooManyTickets(
        `A member may have ${plural(category.maxOpenPerMember, 'open ticket')} in ${category.name}. One must be closed first.`,
      );
    if (held.length >= settings.max_open_per_member)
      throw tooManyTickets(
        `A member may have ${plural(settings.max_open_per_member, 'open ticket')}. One must be closed first.`,
      );
    await this.assertPace(ctx, userId, settings.max_opened_per_day);
  }

  async count({ db, guildId }: GuildContext, userId: string, ticketId: string): Promise<void> {
    await db.em.insert(TicketOpening, { guildId, ticketId, userId, openedAt: this.clock.now() });
  }

  /** For a ticket that never got its channel. */
  async uncount({ db, guildId }: GuildContext, ticketId: string): Promise<void> {
    await db.em.nativeDelete(TicketOpening, { guildId, ticketId });
  }

  @On(memberErasing)
  async eraseUnneeded({ db, guildId }: GuildContext, userId: string): Promise<void> {
    await db.run(sql`
      delete from ticket_openings
      where guild_id = ${guildId} and user_id = ${userId}
        and opened_at <= ${this.clock.after(-OPENING_WINDOW_MS)} and ${sql.raw(IS_OVER)}`);
  }

  private async assertPace(ctx: GuildContext, userId: string, most: number): Promise<void> {
    if (most === 0) return;
    const [oldestCounted] = await ctx.db.em.find(
      TicketOpening,
      { guildId: ctx.guildId, userId, openedAt: { $gt: this.clock.after(-OPENING_WINDOW_MS) } },
      { orderBy: { openedAt: 'desc' }, offset: most - 1, limit: 1 },
    );
    if (!oldestCounted) return;
    const waitMs = oldestCounted.openedAt.getTime() + OPENING_WINDOW_MS - this.clock.millis();
    throw openingTooOften(
      `A member may open ${plural(most, 'ticket')} in 24 hours. The next can be opened in ${formatDuration(Math.ceil(waitMs / MINUTE) * MINUTE)}.`,
    );
  }
}
