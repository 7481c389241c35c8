import { Injectable } from '@nestjs/common';
import { type RawBuilder, sql } from 'kysely';
import {
  Clock,
  type Context,
  DAY,
  DiscordApplicationService,
  type DiscordEvent,
  eventBatch,
  type GuildContext,
  Handles,
  HOUR,
  idArray,
  idsIn,
  type MemberContext,
  On,
  OutboxService,
  rowsOf,
  type SystemContext,
} from '../../../platform/index.js';
import {
  CHANNELS,
  GuildDirectoryService,
  type Member,
  type MemberKey,
  memberKeys,
  memberListRead,
  MEMBERS,
  MemberSyncService,
} from '../../core/guilds/index.js';
import { openerBackEntry, openerLeftEntry } from './discord/log.views.js';
import { StaffNoticesService } from './staff-notices.service.js';
import { assertOpen, TicketsService } from './tickets.service.js';
import { checkAttendance, forTicket, syncAccess, type TicketJob } from './ticket-jobs.js';

interface Seat extends MemberKey {
  readonly ticketId: string;
}

/** Over the tables of `seats`: someone has left, or may have come back. */
const IS_DOUBTFUL = sql`(member.left_at is not null or ticket.opener_left_at is not null
  or not channel.overwrites @> jsonb_build_array(jsonb_build_object('id', person.user_id::text)))`;

/**
 * Follows the people of open tickets out of the server and back. Discord drops a member's own
 * overwrites when they leave, so one who returns has to be let in again.
 */
@Injectable()
export class AttendanceService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly notices: StaffNoticesService,
    private readonly directory: GuildDirectoryService,
    private readonly sync: MemberSyncService,
    private readonly application: DiscordApplicationService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  @On(eventBatch)
  async followEvents(tx: SystemContext, events: readonly DiscordEvent[]): Promise<void> {
    const joins: MemberKey[] = [];
    const leaves: MemberKey[] = [];
    const changedGuildIds: string[] = [];
    for (const event of events) {
      if (event.kind === 'member_joined')
        joins.push({ guildId: event.guildId, userId: event.member.userId });
      else if (event.kind === 'member_left') leaves.push(event);
      else if (event.kind === 'channels_saved' || event.kind === 'guild_available')
        changedGuildIds.push(event.guildId);
    }
    const returned = await this.seatsOf(tx, joins);
    await this.readmit(tx, returned);
    await this.checkSoon(tx, [...returned, ...(await this.seatsOf(tx, leaves))]);
    // Without the members intent, an overwrite that has gone is the only sign of a leave.
    if (!this.application.hasMembersIntent) await this.followMemberLists(tx, changedGuildIds);
  }

  /** A list shows who came and went while the bot was away. */
  @On(memberListRead)
  async followMemberLists(tx: Context, guildIds: readonly string[]): Promise<void> {
    if (guildIds.length > 0) await this.checkSoon(tx, await seats(tx, guildIds, IS_DOUBTFUL));
  }

  /** Someone who uses a command is here, also if no event has told of their return. */
  async noticeCaller(ctx: MemberContext): Promise<void> {
    const own = sql`person.user_id = ${ctx.userId} and ${IS_DOUBTFUL}`;
    await this.checkSoon(ctx, await seats(ctx, [ctx.guildId], own));
  }

  @Handles(checkAttendance)
  async check(ctx: GuildContext, { ticketId }: TicketJob): Promise<void> {
    const { guildId } = ctx;
    const ticket = await this.tickets.find(ctx, ticketId);
    if (ticket?.status !== 'open' || !ticket.channelId) return;
    const channel = await this.directory.channel(ctx, ticket.channelId);
    if (!channel || channel.isHidden || (await this.directory.guild(ctx)).leftAt) return;

    const openerId = await this.tickets.openerId(ctx, ticket);
    const isListed = await this.sync.isComplete(ctx);
    const absentIds: string[] = [];
    for (const userId of [...idsIn(openerId), ...ticket.memberIds]) {
      const isAdmitted = channel.overwrites.some(({ id }) => id === userId);
      const isOpener = userId === openerId;
      const member = await this.present(ctx, userId, !isListed && (isOpener || !isAdmitted));
      if (!member) absentIds.push(userId);
      // An overwrite that an admin took away by hand stays away.
      const hasReturned = member?.joinedAt && member.joinedAt > ticket.createdAt && !isAdmitted;
      if (hasReturned || (member && isOpener && ticket.openerLeftAt))
        await this.readmit(ctx, [{ guildId, ticketId, userId }]);
    }
    if (openerId) await this.noteOpener(ctx, ticketId, absentIds.includes(openerId));

    if (absentIds.length === 0 || this.application.hasMembersIntent) return;
    const isRecent = (ticket.openerLeftAt ?? ticket.touchedAt) > this.clock.after(-DAY);
    const dueAt = this.clock.after(isRecent ? HOUR : DAY);
    await this.outbox.add(
      ctx,
      checkAttendance,
      { ticketId },
      { ...forTicket(checkAttendance, ticketId, dueAt), keepWaiting: true },
    );
  }

  private async present(
    ctx: GuildContext,
    userId: string,
    asksDiscord: boolean,
  ): Promise<Member | undefined> {
    if (asksDiscord || !(await this.directory.member(ctx, userId)))
      await this.sync.refresh(ctx, userId);
    const member = await this.directory.member(ctx, userId);
    return member && !member.leftAt ? member : undefined;
  }

  /** The staff hear of each leave and each return once. */
  private noteOpener(ctx: GuildContext, ticketId: string, isAway: boolean): Promise<void> {
    return this.tickets.locked(ctx, ticketId, async (tx, ticket) => {
      if (ticket.status !== 'open' || isAway === Boolean(ticket.openerLeftAt)) return;
      assertOpen(ticket);
      const now = this.clock.now();
      const changes = isAway
        ? { openerLeftAt: now }
        : { openerLeftAt: null, touchedAt: now, warnedAt: null };
      await this.tickets.save(tx, ticket, changes);
      await this.notices.tell(tx, ticket, (isAway ? openerLeftEntry : openerBackEntry)(ticket));
    });
  }

  private async seatsOf(tx: Context, people: readonly MemberKey[]): Promise<Seat[]> {
    if (people.length === 0) return [];
    return seats(
      tx,
      people.map(({ guildId }) => guildId),
      sql`(ticket.guild_id, person.user_id) in (select * from ${rowsOf('named', people, memberKeys)})`,
    );
  }

  private readmit(tx: Context, returned: readonly Seat[]): Promise<void> {
    return this.outbox.addMany(
      tx,
      syncAccess,
      returned.map(({ guildId, ticketId, userId }) => ({
        guildId,
        key: `${ticketId}:${userId}`,
        payload: { ticketId, targetIds: [userId] },
      })),
    );
  }

  private checkSoon(tx: Context, found: readonly Seat[]): Promise<void> {
    return this.outbox.addMany(
      tx,
      checkAttendance,
      found.map(({ guildId, ticketId }) => ({
        guildId,
        payload: { ticketId },
        ...forTicket(checkAttendance, ticketId),
      })),
    );
  }
}

/** The openers and added members of these guilds' open tickets. */
function seats(
  { db }: Context,
  guildIds: readonly string[],
  only: RawBuilder<unknown>,
): Promise<Seat[]> {
  return db.rows(sql<Seat>`
    select ticket.guild_id, ticket.id as ticket_id, person.user_id
    from tickets ticket
    join ${CHANNELS} channel on (channel.guild_id, channel.id) = (ticket.guild_id, ticket.channel_id)
    left join ticket_openings opening
      on (opening.guild_id, opening.ticket_id) = (ticket.guild_id, ticket.id)
    cross join unnest(ticket.member_ids || opening.user_id) as person (user_id)
    left join ${MEMBERS} member on (member.guild_id, member.user_id) = (ticket.guild_id, person.user_id)
    where ticket.guild_id = any (${idArray(new Set(guildIds))}) and ticket.status = 'open'
      and person.user_id is not null and ${only}`);
}
