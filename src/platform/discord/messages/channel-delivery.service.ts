import { Injectable } from '@nestjs/common';
import {
  type APIChannel,
  type APIMessage,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import { MINUTE } from '../../clock.js';
import { RetryLater } from '../../outbox/job.js';
import { ProblemsService } from '../../problems/problems.service.js';
import type { GuildContext } from '../../tenancy/context.js';
import { StandingsService } from '../../tenancy/standings.service.js';
import { isRejection } from '../failures.js';
import { type GuildRequest, GuildRestClient } from '../guild-rest.client.js';
import { Blocked, isAboutFiles } from '../obstacles/obstacle.js';
import type { Message } from '../views/message.js';
import { render, type Rendered, withoutFiles } from '../views/render.js';
import { EarlierPostsService, type PostKind } from './earlier-posts.service.js';

const AFTER_TOO_MANY_EDITS_MS = 10 * MINUTE;

/** Writes to a guild's channels, from a job. What only an admin can mend throws `Blocked`. */
@Injectable()
export class ChannelDeliveryService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly standings: StandingsService,
    private readonly problems: ProblemsService,
    private readonly earlierPosts: EarlierPostsService,
  ) {}

  /** Returns the message's id. One nonce posts once. */
  post(
    ctx: GuildContext,
    channelId: string,
    message: Message,
    nonce: string,
    kind?: PostKind,
  ): Promise<string> {
    return this.write(ctx, message, async ({ body, files }) => {
      const earlierId = await this.earlierPosts.find(ctx, channelId, body, kind);
      if (earlierId) return earlierId;
      const posted = await this.rest.post<APIMessage>(ctx, Routes.channelMessages(channelId), {
        body: { ...body, nonce, enforce_nonce: true },
        files,
      });
      return posted.id;
    });
  }

  /** To a user, in their direct messages. One nonce posts once. The guild may be `NO_GUILD`. */
  async postDirect(
    ctx: GuildContext,
    userId: string,
    message: Message,
    nonce: string,
  ): Promise<{ channelId: string; messageId: string }> {
    const direct = { isDirectMessage: true };
    const standing = (await this.standings.many(ctx, [ctx.guildId])).get(ctx.guildId);
    const { body } = render(message, standing);
    const { id: channelId } = await this.rest.post<APIChannel>(ctx, Routes.userChannels(), {
      body: { recipient_id: userId },
      ...direct,
    });
    const earlierId = await this.earlierPosts.find(ctx, channelId, body, direct);
    if (earlierId) return { channelId, messageId: earlierId };
    const posted = await this.rest.post<APIMessage>(ctx, Routes.channelMessages(channelId), {
      body: { ...body, nonce, enforce_nonce: true },
      ...direct,
    });
    return { channelId, messageId: posted.id };
  }

  async edit(
    ctx: GuildContext,
    channelId: string,
    messageId: string,
    message: Message,
  ): Promise<'edited' | 'gone'> {
    const route = Routes.channelMessage(channelId, messageId);
    try {
      await this.write(ctx, message, (rendered) =>
        this.reopening(ctx, channelId, (how) =>
          this.rest.patch(ctx, route, { ...rendered, ...how }),
        ),
      );
      return 'edited';
    } catch (error) {
      if (isRejection(error, Code.UnknownMessage)) return 'gone';
      if (isRejection(error, Code.MaximumNumberOfEditsToMessagesOlderThanOneHourReached))
        throw new RetryLater(AFTER_TOO_MANY_EDITS_MS);
      throw error;
    }
  }

  /** For one of the bot's own messages. */
  async remove(ctx: GuildContext, channelId: string, messageId: string): Promise<void> {
    const route = Routes.channelMessage(channelId, messageId);
    await this.reopening(ctx, channelId, (how) =>
      this.rest.delete(ctx, route, { ...how, isOwnMessage: true }),
    ).catch((error: unknown) => {
      if (!isRejection(error, Code.UnknownMessage, Code.UnknownChannel)) throw error;
    });
  }

  /** A message whose files cannot be attached goes out without them, and says so. */
  private async write<T>(
    ctx: GuildContext,
    message: Message,
    send: (rendered: Rendered) => Promise<T>,
  ): Promise<T> {
    const rendered = render(message, await this.standings.of(ctx));
    try {
      return await send(rendered);
    } catch (error) {
      const isTooLarge = isRejection(error, Code.RequestEntityTooLarge);
      if (error instanceof Blocked && isAboutFiles(error.obstacle.need))
        await this.problems.raise(ctx, error.obstacle, 'Messages went out without their files.');
      else if (!isTooLarge || rendered.files.length === 0) throw error;
      return send(withoutFiles(rendered));
    }
  }

  /** Nothing in an archived thread can be changed, but anyone who may write there can reopen it. */
  private async reopening<T>(
    ctx: GuildContext,
    channelId: string,
    change: (how: GuildRequest) => Promise<T>,
  ): Promise<T> {
    try {
      return await change({});
    } catch (error) {
      if (!isRejection(error, Code.InvalidActionOnArchivedThread)) throw error;
      await this.rest.patch(ctx, Routes.channel(channelId), { body: { archived: false } });
      return change({ doubtsDirectory: true });
    }
  }
}
