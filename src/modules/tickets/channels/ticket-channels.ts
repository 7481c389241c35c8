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
import { Directory } from '../../guilds/index.js';
import { TicketBook } from '../ticket-book.js';
import { renameChannel, type TicketJob } from '../tickets.jobs.js';
import { refusesWording } from './names.js';

/** Brings a channel's name in line with its ticket. As a job, it can wait out Discord's limits. */
@Injectable()
export class TicketChannels {
  constructor(
    private readonly book: TicketBook,
    private readonly directory: Directory,
    private readonly rest: GuildRest,
    private readonly messenger: Messenger,
  ) {}

  /** Discord allows two renames in ten minutes. Of the names that wait, only the last is sent. */
  @Handles(renameChannel)
  async rename(ctx: GuildContext, { ticketId }: TicketJob): Promise<void> {
    const ticket = await this.book.find(ctx, ticketId);
    if (ticket?.status !== 'open' || !ticket.channelId) return;
    const { channelId, name } = ticket;
    try {
      await this.rest.patch(ctx, Routes.channel(channelId), { body: { name } });
    } catch (error) {
      const isRefused =
        isRejection(error, Code.InvalidFormBodyOrContentType) || refusesWording(error, 'name');
      if (!isRefused) return ignoreGone(error);
      const kept = (await this.directory.channel(ctx, channelId))?.name;
      await this.book.locked(ctx, ticketId, async (tx, latest) => {
        if (kept && latest.name === name) await this.book.save(tx, latest, { name: kept });
      });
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
