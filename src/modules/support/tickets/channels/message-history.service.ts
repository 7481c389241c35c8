import { Injectable } from '@nestjs/common';
import {
  type APIMessage,
  type APITextChannel,
  MessageType,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import {
  type GuildContext,
  GuildRestClient,
  isRejection,
  MINUTE,
  needOf,
  ObstaclesService,
  RetryLater,
  withEffect,
} from '../../../../platform/index.js';
import { GuildDirectoryService } from '../../../core/guilds/index.js';

const PAGE = 100;
const READING = Can.ViewChannel | Can.ReadMessageHistory;
const WRITTEN = [MessageType.Default, MessageType.Reply];
const DIRECTORY_LAG_MS = MINUTE;

/** Reads a ticket's messages, from a job. While the bot may not, the job waits and admins are told. */
@Injectable()
export class MessageHistoryService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly directory: GuildDirectoryService,
    private readonly obstacles: ObstaclesService,
  ) {}

  /** Oldest first. */
  async *pages(ctx: GuildContext, channelId: string, after = '0'): AsyncGenerator<APIMessage[]> {
    for (;;) {
      const page = (await this.read(ctx, channelId, { after })).toReversed();
      yield page;
      const last = page.at(-1);
      if (!last || page.length < PAGE) return;
      after = last.id;
    }
  }

  /** The newest message by a person among the last hundred. */
  async lastByPerson(ctx: GuildContext, channelId: string): Promise<APIMessage | undefined> {
    return (await this.read(ctx, channelId, {})).find(({ author }) => !author.bot);
  }

  /** What people wrote among the last hundred messages, newest first. A pin's notice is not writing. */
  async latestWritten(ctx: GuildContext, channelId: string): Promise<APIMessage[]> {
    const page = await this.read(ctx, channelId, {});
    return page.filter(({ author, type }) => !author.bot && WRITTEN.includes(type));
  }

  private async read(
    ctx: GuildContext,
    channelId: string,
    range: Record<string, string>,
  ): Promise<APIMessage[]> {
    const query = new URLSearchParams({ ...range, limit: String(PAGE) });
    const reading = needOf(Can.ReadMessageHistory, { channelId });
    try {
      await this.obstacles.assertNone(ctx, reading);
      const page = await this.rest.get<APIMessage[]>(ctx, Routes.channelMessages(channelId), {
        query,
      });
      // Without Read Message History, Discord answers as if the channel were empty.
      if (page.length > 0 || (await this.mayRead(ctx, channelId))) return page;
    } catch (error) {
      if (isRejection(error, Code.UnknownChannel)) throw error;
      ticketStays(error);
    }
    throw new RetryLater(DIRECTORY_LAG_MS);
  }

  /** By Discord's own word, since the directory may be a moment behind. */
  private async mayRead(ctx: GuildContext, channelId: string): Promise<boolean> {
    const { permission_overwrites: overwrites = [] } = await this.rest.get<APITextChannel>(
      ctx,
      Routes.channel(channelId),
    );
    return (
      ((await this.directory.botAuthority(ctx)).permissions({ overwrites }) & READING) === READING
    );
  }
}

/** For `catch`. */
export const ticketStays = withEffect(
  'The ticket cannot be read or deleted, so its channel stays.',
  'ticket_channel_forbidden',
);
