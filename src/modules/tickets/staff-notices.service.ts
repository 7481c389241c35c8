import { Injectable } from '@nestjs/common';
import {
  type Card,
  type GuildContext,
  idsIn,
  Messenger,
  roleMention,
  userMention,
} from '../../platform/index.js';
import { Directory } from '../guilds/index.js';
import { TicketBook } from './ticket-book.js';
import type { Ticket } from './tickets.entities.js';

type PlacedTicket = Ticket & { channelId: string };

/** Tells a ticket's staff something, in the ticket and in the log. */
@Injectable()
export class StaffNoticesService {
  constructor(
    private readonly book: TicketBook,
    private readonly directory: Directory,
    private readonly messenger: Messenger,
  ) {}

  /** Pings only the claimer, since a member can cause this as often as they like. */
  tell(tx: GuildContext, ticket: PlacedTicket, notice: Card): Promise<void> {
    return this.post(tx, ticket, notice, idsIn(ticket.claimedBy), []);
  }

  /** Pings the claimer and the staff roles, or the server's owner if there is neither. */
  async call(tx: GuildContext, ticket: PlacedTicket, notice: Card): Promise<void> {
    const staffIds = await this.book.staffRoleIds(tx, ticket.categoryId);
    const existing = new Set((await this.directory.roles(tx)).map(({ id }) => id));
    const roles = staffIds.filter((id) => existing.has(id));
    const users = idsIn(ticket.claimedBy);
    const isUnstaffed = roles.length + users.length === 0;
    const called = isUnstaffed ? [(await this.directory.guild(tx)).ownerId] : users;
    await this.post(tx, ticket, notice, called, roles);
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
    await this.book.log(tx, notice);
  }
}
