import {
  DiscordAPIError,
  HTTPError,
  type InternalRequest,
  parseResponse,
  RateLimitError,
  type RequestData,
  RequestMethod,
  type ResponseLike,
  REST,
  type RouteLike,
} from '@discordjs/rest';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Config } from '../config/config.js';
import { messageOf } from '../errors.js';
import { truncate } from '../values/text.js';

/** A longer wait throws, so that a job gives up its worker and a command can say so. */
const LONGEST_WAIT_MS = 5000;
/** Longer than the proxy's own four attempts of 15 s. */
const PROXY_TIMEOUT_MS = 75_000;

/** The one way to Discord's REST API. Name the reply's type from `discord-api-types`. */
@Injectable()
export class DiscordRest implements OnApplicationShutdown {
  private readonly direct: REST;
  private readonly proxied: REST | undefined;
  private writeListener: ((route: RouteLike) => void) | undefined;

  constructor(config: Config) {
    const { DISCORD_API_URL, GALVAN_PROXY_URL, GALVAN_PROXY_SECRET } = config.variables;
    const options = {
      version: '10',
      globalRequestsPerSecond: config.variables.DISCORD_RATE_LIMIT,
      rejectOnRateLimit: ({ retryAfter }: { retryAfter: number }) => retryAfter > LONGEST_WAIT_MS,
    };
    this.direct = new REST({ ...options, api: DISCORD_API_URL }).setToken(
      config.resolved.discordToken,
    );

    if (!GALVAN_PROXY_URL || !GALVAN_PROXY_SECRET || config.runs('proxy')) return;
    // Counting and retrying are left to the proxy.
    this.proxied = new REST({
      ...options,
      api: `${GALVAN_PROXY_URL}/api`,
      globalRequestsPerSecond: Infinity,
      retries: 0,
      timeout: PROXY_TIMEOUT_MS,
    }).setToken(GALVAN_PROXY_SECRET);
  }

  get isProxied(): boolean {
    return this.proxied !== undefined;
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

  /** Tells of each write once it has ended. One that failed may have happened all the same. */
  afterWrite(listener: (route: RouteLike) => void): void {
    this.writeListener = listener;
  }

  /** Gives Discord's reply unread, for the proxy to pass on. */
  async send(request: InternalRequest): Promise<ResponseLike> {
    // An interaction's answer is outside the bot's shared limits, and has no time for a detour.
    if (this.proxied && request.auth !== false) return this.sendByProxy(this.proxied, request);
    try {
      return await this.direct.queueRequest(request);
    } finally {
      if (request.method !== RequestMethod.Get) this.writeListener?.(request.fullRoute);
    }
  }

  onApplicationShutdown(): void {
    for (const rest of [this.direct, this.proxied]) {
      rest?.clearHashSweeper();
      rest?.clearHandlerSweeper();
    }
  }

  /** A proxy that is away counts as Discord being away: the same request may succeed later. */
  private async sendByProxy(proxy: REST, request: InternalRequest): Promise<ResponseLike> {
    try {
      return await proxy.queueRequest(request);
    } catch (error) {
      const isAnswer = [DiscordAPIError, HTTPError, RateLimitError].some(
        (kind) => error instanceof kind,
      );
      if (isAnswer) throw error;
      throw new HTTPError(
        503,
        `no answer from the proxy (${messageOf(error)})`,
        request.method,
        request.fullRoute,
        {},
      );
    }
  }

  private async request<Reply>(
    method: RequestMethod,
    fullRoute: RouteLike,
    data: RequestData = {},
  ): Promise<Reply> {
    const reason = data.reason && truncate(data.reason, 512);
    const response = await this.send({ ...data, reason, method, fullRoute });
    return (await parseResponse(response)) as Reply;
  }
}
