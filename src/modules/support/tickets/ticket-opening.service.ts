import type { DiscordAPIError } from 'discord.js';
import { Injectable } from '@nestjs/common';
import { type APITextChannel, RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  Blocked,
  Clock,
  type GuildContext,
  guildErasing,
  Handles,
  HOUR,
  inTransaction,
  invalidRequest,
  isOutage,
  isRejection,
  MINUTE,
  newId,
  On,
  OutboxService,
  PanelsService,
  ProblemsService,
  reasonFor,
  SECOND,
} from '../../../platform/index.js';
import { GuildDirectoryService, refuseRejection } from '../../core/guilds/index.js';
import { TicketCategoriesService } from './ticket-categories.service.js';
import { firstNameOf } from './channels/names.js';
import { ChannelCreationService } from './channels/channel-creation.service.js';
import { openedEntry } from './discord/log.views.js';
import { MembershipService } from './membership.service.js';
import { OpeningLimitsService } from './opening-limits.service.js';
import { actingUserId, TicketsService } from './tickets.service.js';
import { Ticket, TicketCategory } from './tickets.entities.js';
import {
  forTicket,
  recoverOpening,
  ticketHeader,
  type TicketJob,
  watchTicket,
} from './ticket-jobs.js';
import { ticketOpened } from './http/tickets.schemas.js';

/** The same request again within this time is taken for a double click. */
const DOUBLE_CLICK_MS = 10 * SECOND;
/** By then whoever began an opening has finished it, or has died. */
const RECOVERY_MS = 2 * MINUTE;

export interface TicketRequest {
  readonly userId: string;
  readonly categoryId: string;
  readonly topic: string | null;
}

/** A ticket is a row first and a channel second, so a crash between the two loses neither. */
@Injectable()
export class TicketOpeningService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly categories: TicketCategoriesService,
    private readonly channelCreation: ChannelCreationService,
    private readonly directory: GuildDirectoryService,
    private readonly membership: MembershipService,
    private readonly limits: OpeningLimitsService,
    private readonly panels: PanelsService,
    private readonly outbox: OutboxService,
    private readonly problems: ProblemsService,
    private readonly clock: Clock,
  ) {}

  async open(ctx: GuildContext, request: TicketRequest): Promise<Ticket> {
    await this.assertOpener(ctx, request.userId);
    await this.channelCreation.assertPossible(ctx);
    const { ticket, isRepeat } = await inTransaction(ctx, (tx) => this.reserve(tx, request));
    if (isRepeat) return ticket;
    try {
      return await this.complete(ctx, ticket, await this.channelCreation.create(ctx, ticket));
    } catch (error) {
      if (isOutage(error)) return ticket;
      if (isRejection(error)) await this.abandon(ctx, ticket);
      if (error instanceof Blocked)
        await this.problems.raise(ctx, error.obstacle, 'A ticket could not be opened.');
      else if (isRejection(error)) await this.problems.raise(ctx, notOpened(error));
      return refuseRejection(error);
    }
  }

  /** Refuses what `open` would, before a member is asked to type a topic. */
  assertRoom(ctx: GuildContext, userId: string, category: TicketCategory): Promise<void> {
    return this.limits.assertRoom(ctx, userId, category);
  }

  @Handles(recoverOpening)
  async recover(ctx: GuildContext, { ticketId }: TicketJob): Promise<void> {
    const ticket = await this.tickets.find(ctx, ticketId);
    if (!ticket) return;
    if (ticket.status !== 'opening') return this.channelCreation.removeTwins(ctx, ticket);
    try {
      const channel =
        (await this.channelCreation.findMade(ctx, ticket))[0] ??
        (await this.channelCreation.create(ctx, ticket));
      await this.channelCreation.removeTwins(ctx, await this.complete(ctx, ticket, channel));
    } catch (error) {
      if (!isRejection(error)) throw error;
      await this.abandon(ctx, ticket);
      await this.problems.raise(ctx, notOpened(error));
    }
  }

  /** A ticket that came between the erasure of the tickets and that of their categories would stop it. */
  @On(guildErasing)
  lockOpenings({ db, guildId }: GuildContext): Promise<void> {
    return db.lock(`tickets:${guildId}`);
  }

  /** One who is using a command is here, whatever the directory has heard so far. */
  private async assertOpener(ctx: GuildContext, userId: string): Promise<void> {
    if (actingUserId(ctx) !== userId) await this.membership.assertMember(ctx, userId);
  }

  private async reserve(tx: GuildContext, { userId, categoryId, topic }: TicketRequest) {
    const { db, guildId } = tx;
    await this.lockOpenings(tx);
    const category = await this.categories.find(tx, categoryId);
    if (category.requiresTopic && !topic) throw invalidRequest(`topic: ${category.name} needs one`);

    const earlier = (await this.heldBy(tx, userId)).find(
      (held) =>
        held.categoryId === category.id &&
        held.topic === topic &&
        (held.status === 'opening' || held.createdAt > this.clock.after(-DOUBLE_CLICK_MS)),
    );
    if (earlier) return { ticket: earlier, isRepeat: true };
    await this.assertRoom(tx, userId, category);

    const { number } = await db.one(sql<{ number: number }>`
      select coalesce(max(number), 0) + 1 as number from tickets where guild_id = ${guildId}`);
    const now = this.clock.now();
    const ticketId = newId();
    await db.em.insert(Ticket, {
      guildId,
      id: ticketId,
      number,
      categoryId: category.id,
      userId,
      topic,
      status: 'opening',
      priority: 'medium',
      name: firstNameOf(number),
      memberIds: [],
      createdAt: now,
      touchedAt: now,
    });
    await this.limits.count(tx, userId, ticketId);
    const ticket = await this.tickets.get(tx, ticketId);
    await this.outbox.add(
      tx,
      recoverOpening,
      { ticketId: ticket.id },
      forTicket(recoverOpening, ticket.id, this.clock.after(RECOVERY_MS)),
    );
    return { ticket, isRepeat: false };
  }

  private complete(
    ctx: GuildContext,
    { id: ticketId }: Ticket,
    channel: APITextChannel,
  ): Promise<Ticket> {
    return this.tickets.locked(ctx, ticketId, async (tx, reserved) => {
      if (reserved.status !== 'opening') return reserved;
      await this.directory.admitChannel(tx, channel);
      const ticket = await this.tickets.save(tx, reserved, {
        status: 'open',
        channelId: channel.id,
        name: channel.name,
      });
      await this.panels.place(tx, ticketHeader, channel.id, ticketId);
      // No silence is shorter than an hour. The first check sets the real time.
      await this.outbox.add(
        tx,
        watchTicket,
        { ticketId },
        forTicket(watchTicket, ticketId, this.clock.after(HOUR)),
      );
      await this.problems.resolve(tx, 'tickets:opening');
      await this.tickets.record(
        tx,
        ticketOpened,
        ticket,
        openedEntry(ticket, await this.categories.get(tx, ticket.categoryId)),
      );
      return ticket;
    });
  }

  private abandon(ctx: GuildContext, { id }: Ticket): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const unfinished = { guildId: tx.guildId, id, status: 'opening' } as const;
      if (await tx.db.em.nativeDelete(Ticket, unfinished)) await this.limits.uncount(tx, id);
    });
  }

  private heldBy({ db, guildId }: GuildContext, userId: string): Promise<Ticket[]> {
    return db.em.find(Ticket, { guildId, userId, status: { $ne: 'closed' } });
  }
}

function notOpened(error: DiscordAPIError) {
  return {
    key: 'tickets:opening',
    code: 'ticket_not_opened',
    message: `A ticket could not be opened. ${reasonFor(error)}`,
    fix: isRejection(error, Code.MaximumNumberOfGuildChannelsReached)
      ? 'A server can have 500 channels. Close tickets, or delete other channels.'
      : 'Give the bot Manage Channels and Manage Roles, and stay under 500 channels.',
  };
}
