import { type RequestData, RequestMethod, type RouteLike } from 'discord.js';
import { Injectable } from '@nestjs/common';
import { RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import type { GuildContext } from '../tenancy/context.js';
import { DiscordRestClient } from './discord-rest.client.js';
import { isRejection } from './failures.js';
import { needsOf } from './obstacles/needs.js';
import { Blocked } from './obstacles/obstacle.js';
import { LASTING_REFUSALS, ObstaclesService } from './obstacles/obstacles.service.js';

export interface GuildRequest extends RequestData {
  /** About a member's direct messages, of which the directory knows nothing. */
  readonly isDirectMessage?: boolean;
  /** Deleting one of the bot's own takes no permission. */
  readonly isOwnMessage?: boolean;
  /** Asks Discord whatever the directory says. Only for an id that is known to be this guild's. */
  readonly doubtsDirectory?: boolean;
}

/**
 * A guild's calls to Discord. Each has the urgency of its context, and is made only if it can
 * succeed. Otherwise it throws `Blocked`, which carries the code that Discord would have answered.
 */
@Injectable()
export class GuildRestClient {
  constructor(
    private readonly rest: DiscordRestClient,
    private readonly obstacles: ObstaclesService,
  ) {}

  get<Reply>(ctx: GuildContext, route: RouteLike, data?: GuildRequest): Promise<Reply> {
    return this.request(ctx, RequestMethod.Get, route, data);
  }

  post<Reply = unknown>(ctx: GuildContext, route: RouteLike, data?: GuildRequest): Promise<Reply> {
    return this.request(ctx, RequestMethod.Post, route, data);
  }

  put<Reply = unknown>(ctx: GuildContext, route: RouteLike, data?: GuildRequest): Promise<Reply> {
    return this.request(ctx, RequestMethod.Put, route, data);
  }

  patch<Reply = unknown>(ctx: GuildContext, route: RouteLike, data?: GuildRequest): Promise<Reply> {
    return this.request(ctx, RequestMethod.Patch, route, data);
  }

  delete<Reply = unknown>(
    ctx: GuildContext,
    route: RouteLike,
    data?: GuildRequest,
  ): Promise<Reply> {
    return this.request(ctx, RequestMethod.Delete, route, data);
  }

  private async request<Reply>(
    ctx: GuildContext,
    method: RequestMethod,
    route: RouteLike,
    { isDirectMessage, doubtsDirectory, ...data }: GuildRequest = {},
  ): Promise<Reply> {
    const needs = isDirectMessage ? [] : needsOf(method, route, data);
    if (!doubtsDirectory) for (const need of needs) await this.obstacles.assertNone(ctx, need);

    const caller = { guildId: ctx.guildId, urgency: ctx.urgency, isOptional: isDirectMessage };
    try {
      return await this.rest.request<Reply>(method, route, data, caller);
    } catch (error) {
      const code = LASTING_REFUSALS.find((lasting) => isRejection(error, lasting));
      const need = needs.at(code === Code.AccessToFileUploadsHasBeenLimitedForThisGuild ? -1 : 0);
      if (code === undefined || !need) throw error;
      throw new Blocked(await this.obstacles.remember(ctx, need, code));
    }
  }
}
