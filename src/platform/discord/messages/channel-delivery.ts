import { Injectable } from '@nestjs/common';
import { type APIMessage, RESTJSONErrorCodes as Code, Routes } from 'discord-api-types/v10';
import { Hook, Hooks } from '../../features/hooks.js';
import { type ProblemReport, Problems } from '../../problems/problems.js';
import type { GuildContext } from '../../tenancy/context.js';
import { Standings } from '../../tenancy/standings.js';
import { DiscordRest } from '../discord-rest.js';
import { isRejection } from '../failures.js';
import { channelMention } from '../views/markup.js';
import type { Message } from '../views/message.js';
import { render } from '../views/render.js';

/** Answered by the guild directory: whether the channel is, or was, this guild's. */
export const channelOwnership = new Hook<[ctx: GuildContext, channelId: string], boolean>();

function goneChannel(channelId: string): ProblemReport {
  return {
    key: `channel:${channelId}`,
    code: 'channel_missing',
    message: `A message could not be posted, because the channel ${channelId} no longer exists.`,
    fix: 'Pick another channel in the settings.',
  };
}

function closedChannel(channelId: string): ProblemReport {
  return {
    key: `channel:${channelId}`,
    code: 'channel_forbidden',
    message: `A message could not be posted in ${channelMention(channelId)}.`,
    fix: 'Give the bot View Channel, Send Messages, Embed Links and Attach Files there.',
  };
}

/** Writes to a guild's channels, from a job. What only an admin can mend becomes a problem. */
@Injectable()
export class ChannelDelivery {
  constructor(
    private readonly rest: DiscordRest,
    private readonly standings: Standings,
    private readonly problems: Problems,
    private readonly hooks: Hooks,
  ) {}

  /** Returns the message's id, or nothing if it cannot be posted. One nonce posts once. */
  async post(
    ctx: GuildContext,
    channelId: string,
    message: Message,
    nonce: string,
  ): Promise<string | undefined> {
    const { body, files } = render(message, await this.standings.of(ctx));
    const posted = await this.inChannel(ctx, channelId, () =>
      this.rest.post<APIMessage>(Routes.channelMessages(channelId), {
        body: { ...body, nonce, enforce_nonce: true },
        files,
      }),
    );
    return posted?.id;
  }

  async edit(
    ctx: GuildContext,
    channelId: string,
    messageId: string,
    message: Message,
  ): Promise<'edited' | 'gone' | 'blocked'> {
    const { body, files } = render(message, await this.standings.of(ctx));
    const outcome = await this.onMessage(ctx, channelId, () =>
      this.rest.patch(Routes.channelMessage(channelId, messageId), { body, files }),
    );
    return outcome === 'done' ? 'edited' : outcome;
  }

  async remove(ctx: GuildContext, channelId: string, messageId: string): Promise<void> {
    try {
      await this.rest.delete(Routes.channelMessage(channelId, messageId));
    } catch (error) {
      if (isRejection(error, Code.MissingAccess))
        await this.problems.raise(ctx, closedChannel(channelId));
      else if (!isRejection(error, Code.UnknownMessage, Code.UnknownChannel)) throw error;
    }
  }

  private async onMessage(
    ctx: GuildContext,
    channelId: string,
    call: () => Promise<unknown>,
  ): Promise<'done' | 'gone' | 'blocked'> {
    try {
      return (await this.inChannel(ctx, channelId, call)) === undefined ? 'blocked' : 'done';
    } catch (error) {
      if (isRejection(error, Code.UnknownMessage)) return 'gone';
      throw error;
    }
  }

  private async inChannel<T>(
    ctx: GuildContext,
    channelId: string,
    call: () => Promise<T>,
  ): Promise<T | undefined> {
    if (!(await this.standings.of(ctx)).tenant.active) return undefined;
    // The bot can reach every tenant's channels, so an id alone must never be trusted.
    if (!(await this.hooks.run(channelOwnership, ctx, channelId)).includes(true)) {
      await this.problems.raise(ctx, goneChannel(channelId));
      return undefined;
    }

    try {
      const result = await call();
      await this.problems.resolve(ctx, `channel:${channelId}`);
      return result;
    } catch (error) {
      if (isRejection(error, Code.UnknownChannel))
        await this.problems.raise(ctx, goneChannel(channelId));
      else if (isRejection(error, Code.MissingAccess, Code.MissingPermissions))
        await this.problems.raise(ctx, closedChannel(channelId));
      else throw error;
      return undefined;
    }
  }
}
