import { Injectable } from '@nestjs/common';
import {
  type APIMessage,
  type APITextChannel,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import {
  channelMention,
  DiscordRest,
  type GuildContext,
  isRejection,
  MINUTE,
  Problems,
  RetryLater,
} from '../../../platform/index.js';
import { Directory } from '../../guilds/index.js';

const PAGE = 100;
const READING = Can.ViewChannel | Can.ReadMessageHistory;
const BLOCKED_RETRY_MS = 10 * MINUTE;

/** Reads a ticket's messages, from a job. While the bot may not, the job waits and admins are told. */
@Injectable()
export class History {
  constructor(
    private readonly rest: DiscordRest,
    private readonly directory: Directory,
    private readonly problems: Problems,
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

  async block(ctx: GuildContext, channelId: string): Promise<never> {
    await this.problems.raise(ctx, {
      key: problemKeyOf(channelId),
      code: 'ticket_channel_forbidden',
      message: `The bot cannot read or delete the ticket ${channelMention(channelId)}, so its channel stays.`,
      fix: 'Give the bot View Channel, Read Message History and Manage Channels there.',
    });
    throw new RetryLater(BLOCKED_RETRY_MS);
  }

  private async read(
    ctx: GuildContext,
    channelId: string,
    range: Record<string, string>,
  ): Promise<APIMessage[]> {
    const query = new URLSearchParams({ ...range, limit: String(PAGE) });
    const page = await this.rest
      .get<APIMessage[]>(Routes.channelMessages(channelId), { query })
      .catch((error: unknown) => {
        if (isRejection(error, Code.MissingAccess, Code.MissingPermissions))
          return this.block(ctx, channelId);
        throw error;
      });
    // Without Read Message History, Discord answers as if the channel were empty.
    if (page.length === 0 && !(await this.mayRead(ctx, channelId)))
      return this.block(ctx, channelId);
    return page;
  }

  private async mayRead(ctx: GuildContext, channelId: string): Promise<boolean> {
    const { permission_overwrites: overwrites = [] } = await this.rest.get<APITextChannel>(
      Routes.channel(channelId),
    );
    return (
      ((await this.directory.botAuthority(ctx)).permissions({ overwrites }) & READING) === READING
    );
  }
}

export function problemKeyOf(channelId: string): string {
  return `ticket:${channelId}`;
}
