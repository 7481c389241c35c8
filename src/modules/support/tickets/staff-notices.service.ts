import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  type Card,
  type GuildContext,
  idArray,
  idsIn,
  MessengerService,
  roleMention,
  userMention,
} from '../../../platform/index.js';
import { GuildDirectoryService, MEMBERS } from '../../core/guilds/index.js';
import { TicketsService } from './tickets.service.js';
import type { Ticket } from './tickets.entities.js';

const MAX_NAMED = 20;

type PlacedTicket = Ticket & { channelId: string };

/** Tells a ticket's staff something, in the ticket and in the log. */
@Injectable()
export class StaffNoticesService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly directory: GuildDirectoryService,
    private readonly messenger: MessengerService,
  ) {}

  /** Pings only the claimer, since a member can cause this as often as they like. */
  tell(tx: GuildContext, ticket: PlacedTicket, notice: Card): Promise<void> {
    return this.post(tx, ticket, notice, idsIn(ticket.claimedBy), []);
  }

  /**
   * Pings the staff roles, which notifies nobody unless they are mentionable. So it also pings the
   * claimer, or else the staff by name, or else the server's owner.
   */
  async call(tx: GuildContext, ticket: PlacedTicket, notice: Card): Promise<void> {
    const staffIds = await this.tickets.staffRoleIds(tx, ticket.categoryId);
    const existing = new Set((await this.directory.roles(tx)).map(({ id }) => id));
    const roles = staffIds.filter((id) => existing.has(id));
    const users = ticket.claimedBy ? [ticket.claimedBy] : await this.holdersOf(tx, roles);
    const called = users.length === 0 ? [(await this.directory.guild(tx)).ownerId] : users;
    await this.post(tx, ticket, notice, called, roles);
  }

  private async holdersOf({ db, guildId }: GuildContext, roleIds: string[]): Promise<string[]> {
    const holders = await db.rows(sql<{ userId: string }>`
      select user_id from ${MEMBERS} members
      where guild_id = ${guildId} and left_at is null and not is_bot
        and role_ids && ${idArray(roleIds)}
      order by user_id limit ${MAX_NAMED}`);
    return holders.map(({ userId }) => userId);
  }

  private async post(
    tx: GuildContext,
    ticket: PlacedTicket,
    notice: Card,
    users: readonly string[],
    roles: readonly string[],
  ): Promise<void> {
    const content = [...users.map(userMention), ...roles.map(roleMention)].join(' ');
    await this.messenger.post(
      tx,
      ticket.channelId,
      { content, mentions: { users, roles }, embeds: [notice] },
      { what: "A notice for a ticket's staff" },
    );
    await this.tickets.log(tx, notice);
  }
}
