import { Injectable } from '@nestjs/common';
import { RESTJSONErrorCodes as Code, Routes } from 'discord-api-types/v10';
import {
  type GuildContext,
  GuildRestClient,
  MessengerService,
  escapeText,
  Handles,
  isRejection,
} from '../../../../platform/index.js';
import { GuildDirectoryService } from '../../../core/guilds/index.js';
import { TicketsService } from '../tickets.service.js';
import { renameChannel, type TicketJob } from '../ticket-jobs.js';
import { refusesWording } from './names.js';

/** Brings a channel's name in line with its ticket. As a job, it can wait out Discord's limits. */
@Injectable()
export class ChannelSyncService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly directory: GuildDirectoryService,
    private readonly rest: GuildRestClient,
    private readonly messenger: MessengerService,
  ) {}

  /** Discord allows two renames in ten minutes. Of the names that wait, only the last is sent. */
  @Handles(renameChannel)
  async rename(ctx: GuildContext, { ticketId }: TicketJob): Promise<void> {
    const ticket = await this.tickets.find(ctx, ticketId);
    if (ticket?.status !== 'open' || !ticket.channelId) return;
    const { channelId, name } = ticket;
    try {
      await this.rest.patch(ctx, Routes.channel(channelId), { body: { name } });
    } catch (error) {
      const isRefused =
        isRejection(error, Code.InvalidFormBodyOrContentType) || refusesWording(error, 'name');
      if (!isRefused) return ignoreGone(error);
      const kept = (await this.directory.channel(ctx, channelId))?.name;
      await this.tickets.locked(ctx, ticketId, async (tx, latest) => {
        if (kept && latest.name === name) await this.tickets.save(tx, latest, { name: kept });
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
