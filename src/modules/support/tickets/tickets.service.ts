import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  type Card,
  card,
  EventsService,
  forbidden,
  type GuildContext,
  idArray,
  inTransaction,
  isAdminOrHolds,
  type MemberContext,
  MessengerService,
  newestFirst,
  notFound,
  olderThan,
  SettingsService,
  type Slice,
} from '../../../platform/index.js';
import { TicketCategoriesService } from './ticket-categories.service.js';
import { TicketVisibilityService } from './ticket-visibility.service.js';
import { Ticket, TicketCategory, TicketOpening, type TicketStatus } from './tickets.entities.js';
import { ticketNotOpen } from './tickets.errors.js';
import { ticketsFeature } from './tickets.feature.js';
import { presentTicket, ticketOpened } from './http/tickets.schemas.js';

export interface TicketFilter {
  readonly status?: TicketStatus;
  readonly userId?: string;
  readonly categoryIds?: string[];
  readonly hiddenChannelIds?: string[];
}

/** Which tickets a caller may be shown. */
type Reach = Pick<TicketFilter, 'categoryIds' | 'hiddenChannelIds'>;

export interface TicketStats {
  readonly total: number;
  readonly open: number;
  readonly unclaimed: number;
  readonly closed: number;
  readonly rated: number;
  readonly averageRating: number | null;
  readonly medianSeconds: number | null;
}

/** Reads tickets, says who works them, and records what happens to them. */
@Injectable()
export class TicketsService {
  constructor(
    private readonly categories: TicketCategoriesService,
    private readonly visibility: TicketVisibilityService,
    private readonly settings: SettingsService,
    private readonly events: EventsService,
    private readonly messenger: MessengerService,
  ) {}

  find({ db, guildId }: GuildContext, ticketId: string): Promise<Ticket | null> {
    return db.em.findOne(Ticket, { guildId, id: ticketId });
  }

  async get(ctx: GuildContext, ticketId: string): Promise<Ticket> {
    const ticket = await this.find(ctx, ticketId);
    if (!ticket) throw notFound('There is no such ticket.');
    return ticket;
  }

  /** For a person's request: a ticket that they cannot see is not found. */
  async getVisible(ctx: GuildContext, ticketId: string): Promise<Ticket> {
    const ticket = await this.get(ctx, ticketId);
    await this.visibility.assertSees(ctx, ticket);
    return ticket;
  }

  /** Also one who was erased, who keeps their way into the ticket while it is open. */
  async openerId({ db, guildId }: GuildContext, ticket: Ticket): Promise<string | undefined> {
    if (ticket.userId) return ticket.userId;
    return (await db.em.findOne(TicketOpening, { guildId, ticketId: ticket.id }))?.userId;
  }

  /** The id of the ticket in whose channel a command was run. */
  async here({ db, guildId, channelId }: MemberContext): Promise<string> {
    const ticket = await db.em.findOne(Ticket, { guildId, channelId });
    if (!ticket) throw notFound("Run this in a ticket's channel.");
    return ticket.id;
  }

  /** Runs the work in a transaction, on the ticket as it is once earlier changes have ended. */
  locked<T>(
    ctx: GuildContext,
    ticketId: string,
    work: (tx: GuildContext, ticket: Ticket) => Promise<T>,
  ): Promise<T> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`ticket:${tx.guildId}:${ticketId}`);
      return work(tx, await this.get(tx, ticketId));
    });
  }

  async save(tx: GuildContext, ticket: Ticket, changes: Partial<Ticket>): Promise<Ticket> {
    await tx.db.em.nativeUpdate(Ticket, { guildId: tx.guildId, id: ticket.id }, changes);
    return { ...ticket, ...changes };
  }

  /** Publishes the event, and posts the entry in the log channel. */
  async record(
    tx: GuildContext,
    event: typeof ticketOpened,
    ticket: Ticket,
    entry: Card,
  ): Promise<void> {
    await this.events.publish(tx, event, presentTicket(ticket));
    await this.log(tx, entry);
  }

  async log(tx: GuildContext, entry: Card): Promise<void> {
    const { log_channel_id: channelId } = await this.settings.get(tx, ticketsFeature);
    if (channelId)
      await this.messenger.post(tx, channelId, card(entry), { what: 'An entry of the ticket log' });
  }

  list({ db, guildId }: GuildContext, filter: TicketFilter, slice: Slice): Promise<Ticket[]> {
    return db.em.find(
      Ticket,
      { guildId, ...matching(filter), ...olderThan(slice) },
      newestFirst(slice),
    );
  }

  count({ db, guildId }: GuildContext, filter: TicketFilter): Promise<number> {
    return db.em.count(Ticket, { guildId, ...matching(filter) });
  }

  stats({ db, guildId }: GuildContext, reach: Reach = {}): Promise<TicketStats> {
    const { categoryIds, hiddenChannelIds = [] } = reach;
    const inCategories = categoryIds ? sql`category_id = any (${idArray(categoryIds)})` : sql`true`;
    return db.one(sql<TicketStats>`
      select count(*)::integer as total,
        (count(*) filter (where status <> 'closed'))::integer as open,
        (count(*) filter (where status <> 'closed' and claimed_by is null))::integer as unclaimed,
        count(closed_at)::integer as closed,
        count(rating)::integer as rated,
        round(avg(rating), 2)::float8 as average_rating,
        (percentile_cont(0.5) within group (order by extract(epoch from closed_at - created_at)))::integer as median_seconds
      from tickets
      where guild_id = ${guildId} and ${inCategories}
        and channel_id <> all (${idArray(hiddenChannelIds)})`);
  }

  async staffRoleIds(ctx: GuildContext, categoryId: string): Promise<string[]> {
    const { staff_role_ids: everywhere } = await this.settings.get(ctx, ticketsFeature);
    const { staffRoleIds } = await this.categories.get(ctx, categoryId);
    return [...new Set([...everywhere, ...staffRoleIds])];
  }

  async isStaff(ctx: GuildContext, { categoryId }: Ticket): Promise<boolean> {
    return isAdminOrHolds(ctx, await this.staffRoleIds(ctx, categoryId));
  }

  /** The tickets that the caller works and can see. */
  async reachOf(ctx: GuildContext): Promise<Reach> {
    const hiddenChannelIds = await this.visibility.hiddenChannelIds(ctx);
    if (isAdminOrHolds(ctx, (await this.settings.get(ctx, ticketsFeature)).staff_role_ids))
      return { hiddenChannelIds };
    const all = await ctx.db.em.find(TicketCategory, { guildId: ctx.guildId });
    const own = all.filter(({ staffRoleIds }) => isAdminOrHolds(ctx, staffRoleIds));
    if (own.length === 0) throw forbidden('This is for the support staff.');
    return { categoryIds: own.map((category) => category.id), hiddenChannelIds };
  }
}

function matching({ status, userId, categoryIds, hiddenChannelIds = [] }: TicketFilter) {
  return {
    ...(status && { status }),
    ...(userId && { userId }),
    ...(categoryIds && { categoryId: categoryIds }),
    ...(hiddenChannelIds.length > 0 && { channelId: { $nin: hiddenChannelIds } }),
  };
}

/** The person who is acting, if one is. */
export function actingUserId({ actor }: GuildContext): string | null {
  return actor.type === 'member' ? actor.id : null;
}

export function assertOpen(ticket: Ticket): asserts ticket is Ticket & { channelId: string } {
  if (ticket.status !== 'open')
    throw ticketNotOpen(
      `Ticket #${ticket.number} is ${ticket.status === 'closed' ? 'closed' : 'still being opened'}.`,
    );
}
