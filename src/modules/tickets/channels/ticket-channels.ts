import { Injectable } from '@nestjs/common';
import { RESTJSONErrorCodes as Code, Routes } from 'discord-api-types/v10';
import {
  type GuildContext,
  GuildRest,
  Messenger,
  escapeText,
  Handles,
  isRejection,
} from '../../../platform/index.js';
import { TicketBook } from '../ticket-book.js';
import { renameChannel, syncAccess, type TicketJob } from '../tickets.jobs.js';
import { TAKING_PART, TicketRooms } from './rooms.js';

/** Brings a ticket's channel in line with its row. As jobs, these can wait out Discord's limits. */
@Injectable()
export class TicketChannels {
  constructor(
    private readonly book: TicketBook,
    private readonly rooms: TicketRooms,
    private readonly rest: GuildRest,
    private readonly messenger: Messenger,
  ) {}

  /** Only the named overwrites are touched, so those that an admin set by hand stay. */
  @Handles(syncAccess)
  async sync(
    ctx: GuildContext,
    { ticketId, targetIds }: TicketJob & { targetIds: string[] },
  ): Promise<void> {
    const ticket = await this.book.find(ctx, ticketId);
    if (!ticket?.channelId || ticket.channelDeletedAt) return;
    const audience = await this.rooms.audience(ctx, ticket);
    for (const targetId of targetIds) {
      const route = Routes.channelPermission(ticket.channelId, targetId);
      const type = audience.get(targetId);
      const change =
        type === undefined
          ? this.rest.delete(ctx, route)
          : this.rest.put(ctx, route, { body: { type, allow: Number(TAKING_PART) } });
      await change.catch(ignoreGone);
    }
  }

  /** Discord allows two renames in ten minutes. Of the names that wait, only the last is sent. */
  @Handles(renameChannel)
  async rename(ctx: GuildContext, { ticketId }: TicketJob): Promise<void> {
    const ticket = await this.book.find(ctx, ticketId);
    if (ticket?.status !== 'open' || !ticket.channelId) return;
    const { channelId, name } = ticket;
    try {
      await this.rest.patch(ctx, Routes.channel(channelId), { body: { name } });
    } catch (error) {
      if (!isRejection(error, Code.InvalidFormBodyOrContentType)) return ignoreGone(error);
      const content = `Discord does not allow the name "${escapeText(name)}" in this server. Pick another with /rename.`;
      await this.messenger.post(ctx, channelId, { content }, { isAwaited: true });
    }
  }
}

export function ignoreGone(error: unknown): void {
  if (
    !isRejection(
      error,
      Code.UnknownChannel,
      Code.UnknownPermissionOverwrite,
      Code.UnknownMember,
      Code.UnknownRole,
    )
  )
    throw error;
}
