import { type RequestData, RequestMethod, REST, type RouteLike } from '@discordjs/rest';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Config } from '../config/config.js';
import { truncate } from '../values/text.js';

/** A longer wait throws, so that a job gives up its worker and a command can say so. */
const LONGEST_WAIT_MS = 5000;

/** The one way to Discord's REST API. Name the reply's type from `discord-api-types`. */
@Injectable()
export class DiscordRest implements OnApplicationShutdown {
  private readonly rest: REST;

  constructor(config: Config) {
    this.rest = new REST({
      api: config.variables.DISCORD_API_URL,
      version: '10',
      rejectOnRateLimit: ({ retryAfter }) => retryAfter > LONGEST_WAIT_MS,
    }).setToken(config.resolved.discordToken);
  }

  get<Reply>(route: RouteLike, data?: RequestData): Promise<Reply> {
    return this.request(RequestMethod.Get, route, data);
  }

  post<Reply = unknown>(route: RouteLike, data?: RequestData): Promise<Reply> {
    return this.request(RequestMethod.Post, route, data);
  }

  put<Reply = unknown>(route: RouteLike, data?: RequestData): Promise<Reply> {
    return this.request(RequestMethod.Put, route, data);
  }

  patch<Reply = unknown>(route: RouteLike, data?: RequestData): Promise<Reply> {
    return this.request(RequestMethod.Patch, route, data);
  }

  delete<Reply = unknown>(route: RouteLike, data?: RequestData): Promise<Reply> {
    return this.request(RequestMethod.Delete, route, data);
  }

  onApplicationShutdown(): void {
    this.rest.clearHashSweeper();
    this.rest.clearHandlerSweeper();
  }

  private async request<Reply>(
    method: RequestMethod,
    fullRoute: RouteLike,
    data: RequestData = {},
  ): Promise<Reply> {
    const reason = data.reason && truncate(data.reason, 512);
    return (await this.rest.request({ ...data, reason, method, fullRoute })) as Reply;
  }
}
