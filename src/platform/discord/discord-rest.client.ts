import { AsyncLocalStorage } from 'node:async_hooks';
import {
  DefaultRestOptions,
  DiscordAPIError,
  HTTPError,
  type InternalRequest,
  parseResponse,
  RateLimitError,
  type RequestData,
  RequestMethod,
  type ResponseLike,
  REST,
  type RESTOptions,
  type RouteLike,
} from 'discord.js';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { Clock } from '../clock.js';
import { Config } from '../config/config.js';
import { messageOf } from '../errors.js';
import { On } from '../features/hooks.service.js';
import { liveness, readiness } from '../observability/health.controller.js';
import { MetricsService } from '../observability/metrics.service.js';
import { truncate } from '../values/text.js';
import { BreakersService } from './budget/breakers.service.js';
import { CallBudgetService } from './budget/call-budget.service.js';
import { headersOf } from './budget/caller-headers.js';
import { FailuresInARow } from './budget/failures-in-a-row.js';
import { DiscordPaused } from './budget/paused.js';
import { type Caller, CLASS_OF } from './budget/urgency.js';

/** A longer wait throws, so that a job gives up its worker and a command can say so. */
const LONGEST_WAIT_MS = 5000;
/** Longer than the proxy's wait for a turn and its four attempts of 15 s. */
const PROXY_TIMEOUT_MS = 120_000;
const TOLERATED_401S = 4;
const TOLERATED_OUTAGES = 20;

interface Attempt {
  readonly caller: Caller;
  readonly isProbe: boolean;
  readonly hasToken: boolean;
}

/** The library makes each attempt itself, and hands nothing of a request on to it. */
const attempts = new AsyncLocalStorage<Attempt>();

/** The library forgets its token at one 401, and would never make another call. */
class LastingRest extends REST {
  override setToken(token: string | null): this {
    return token ? super.setToken(token) : this;
  }
}

/**
 * The one way to Discord's REST API. Work for a guild takes `GuildRestClient`, which is built on it.
 * Name the reply's type from `discord-api-types`.
 */
@Injectable()
export class DiscordRestClient implements OnApplicationShutdown {
  private readonly direct: REST;
  /** For answers to interactions, which are outside the bot's shared limit. */
  private readonly answers: REST;
  private readonly proxied: REST | undefined;
  private readonly tokenRefusals: FailuresInARow;
  private readonly outages: FailuresInARow;
  private readonly calls: Counter;
  private writeListener: ((route: RouteLike) => void) | undefined;

  constructor(
    config: Config,
    private readonly budget: CallBudgetService,
    private readonly breakers: BreakersService,
    clock: Clock,
    metrics: MetricsService,
  ) {
    this.tokenRefusals = new FailuresInARow(TOLERATED_401S, clock);
    this.outages = new FailuresInARow(TOLERATED_OUTAGES, clock);
    this.calls = metrics.counter('discord_calls_total', 'Requests to Discord.', [
      'class',
      'status',
    ]);

    const { DISCORD_API_URL, DISCORD_RATE_LIMIT, GALVAN_PROXY_URL, GALVAN_PROXY_SECRET } =
      config.variables;
    const options: Partial<RESTOptions> = {
      version: '10',
      globalRequestsPerSecond: Infinity,
      rejectOnRateLimit: ({ retryAfter }) => retryAfter > LONGEST_WAIT_MS,
    };
    const toDiscord: Partial<RESTOptions> = {
      ...options,
      api: DISCORD_API_URL,
      makeRequest: (url, init) => this.attempt(url, init),
    };
    this.answers = new REST(toDiscord);
    // The library's own count catches its retries, which take no turn of the budget.
    this.direct = new LastingRest({
      ...toDiscord,
      globalRequestsPerSecond: DISCORD_RATE_LIMIT,
    }).setToken(config.resolved.discordToken);

    if (!GALVAN_PROXY_URL || !GALVAN_PROXY_SECRET || config.runs('proxy')) return;
    // Counting and retrying are left to the proxy.
    this.proxied = new LastingRest({
      ...options,
      api: `${GALVAN_PROXY_URL}/api`,
      retries: 0,
      timeout: PROXY_TIMEOUT_MS,
    }).setToken(GALVAN_PROXY_SECRET);
  }

  get isProxied(): boolean {
    return this.proxied !== undefined;
  }

  /** How much longer it is useless to start background work that needs Discord. */
  get backgroundPauseMs(): number {
    const { breakers, tokenRefusals, outages } = this;
    return Math.max(breakers.backgroundPauseMs, tokenRefusals.remainingMs, outages.remainingMs);
  }

  @On(liveness)
  @On(readiness)
  whyStuck(): string | undefined {
    if (!this.tokenRefusals.isOverLimit) return undefined;
    return 'Discord keeps refusing DISCORD_TOKEN. Restart with a new one.';
  }

  get<Reply>(route: RouteLike, data?: RequestData, caller?: Caller): Promise<Reply> {
    return this.request(RequestMethod.Get, route, data, caller);
  }

  post<Reply = unknown>(route: RouteLike, data?: RequestData, caller?: Caller): Promise<Reply> {
    return this.request(RequestMethod.Post, route, data, caller);
  }

  put<Reply = unknown>(route: RouteLike, data?: RequestData, caller?: Caller): Promise<Reply> {
    return this.request(RequestMethod.Put, route, data, caller);
  }

  patch<Reply = unknown>(route: RouteLike, data?: RequestData, caller?: Caller): Promise<Reply> {
    return this.request(RequestMethod.Patch, route, data, caller);
  }

  delete<Reply = unknown>(route: RouteLike, data?: RequestData, caller?: Caller): Promise<Reply> {
    return this.request(RequestMethod.Delete, route, data, caller);
  }

  async request<Reply>(
    method: RequestMethod,
    fullRoute: RouteLike,
    data: RequestData = {},
    caller: Caller = {},
  ): Promise<Reply> {
    const reason = data.reason && truncate(data.reason, 512);
    const request = { ...data, reason, method, fullRoute };
    const response = await this.send(request, caller);
    return (await parseResponse(response).catch((error: unknown) => {
      throw noAnswer('Discord', request, error);
    })) as Reply;
  }

  /** Tells of each write once it has ended. One that failed may have happened all the same. */
  afterWrite(listener: (route: RouteLike) => void): void {
    this.writeListener = listener;
  }

  /** Gives Discord's reply unread, for the proxy to pass on. */
  async send(request: InternalRequest, caller: Caller = {}): Promise<ResponseLike> {
    // An interaction's answer is outside the bot's shared limits, and has no time for a detour.
    const proxy = request.auth === false ? undefined : this.proxied;
    try {
      const headers = { ...request.headers, ...headersOf(caller) };
      const response = await (proxy?.queueRequest({ ...request, headers }) ??
        this.sendDirectly(request, caller));
      this.outages.succeeded();
      return response;
    } catch (error) {
      if (error instanceof DiscordAPIError || error instanceof RateLimitError) throw error;
      if (!request.signal?.aborted) this.outages.failed();
      // Whatever kept the answer away, the same request may succeed later.
      if (error instanceof HTTPError) throw error;
      throw noAnswer(proxy ? 'the proxy' : 'Discord', request, error);
    }
  }

  onApplicationShutdown(): void {
    for (const rest of [this.direct, this.answers, this.proxied]) {
      rest?.clearHashSweeper();
      rest?.clearHandlerSweeper();
    }
  }

  private async sendDirectly(request: InternalRequest, caller: Caller): Promise<ResponseLike> {
    const hasToken = request.auth !== false;
    const { remainingMs } = this.tokenRefusals;
    if (hasToken && remainingMs > 0)
      throw new DiscordPaused("Discord refuses the bot's token.", remainingMs);
    const { isProbe } = this.breakers.admit(caller);
    if (hasToken) await this.budget.waitForTurn(caller, request.signal);

    const rest = hasToken ? this.direct : this.answers;
    try {
      return await attempts.run({ caller, isProbe, hasToken }, () => rest.queueRequest(request));
    } finally {
      if (request.method !== RequestMethod.Get) this.writeListener?.(request.fullRoute);
    }
  }

  private async attempt(...sent: Parameters<RESTOptions['makeRequest']>): Promise<ResponseLike> {
    const { caller = {}, isProbe = false, hasToken = false } = attempts.getStore() ?? {};
    if (!isProbe) this.breakers.assertNotBlocked();
    const labels = { class: hasToken ? CLASS_OF[caller.urgency ?? 'waiting'] : 'answer' };
    const response = await DefaultRestOptions.makeRequest(...sent).catch((error: unknown) => {
      this.calls.inc({ ...labels, status: 'none' });
      throw error;
    });

    this.calls.inc({ ...labels, status: response.status });
    if (hasToken && response.status === 401) this.tokenRefusals.failed();
    else if (hasToken && response.ok) this.tokenRefusals.succeeded();
    if (response.headers.has('x-ratelimit-global')) this.budget.noteLimited();
    await this.breakers.hear(caller, response, isProbe);
    return response;
  }
}

function noAnswer(from: string, { method, fullRoute }: InternalRequest, cause: unknown): HTTPError {
  return new HTTPError(503, `no answer from ${from} (${messageOf(cause)})`, method, fullRoute, {});
}
