import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Clock, HOUR } from '../../../platform/index.js';
import { ApiError, Sublimited, Malformed } from '../api-error.js';
import type { Upload } from '../limits/message.js';
import { InvalidRequests } from './invalid-requests.js';
import type { Observation, Params } from './observation.js';
import type { RestOptions } from './options.js';
import { RateLimiter } from './rate-limiter.js';
import { readContent } from './request-content.js';
import type { SpecCheck } from './spec-check.js';

const PREFIX = '/api/v10';
const KEPT_REQUESTS = 5000;
const INVALID_STATUSES = [401, 403, 429];
const BLOCKED = { code: 0, message: 'This address is blocked for a while.' };

export interface Call {
  /** Such as `POST /channels/:channel/messages`. */
  readonly route: string;
  readonly path: string;
  readonly query: URLSearchParams;
  readonly body: unknown;
  readonly files: readonly Upload[];
  /** From `X-Audit-Log-Reason`. */
  readonly reason: string | undefined;
  readonly param: (name: string) => string;
}

/** Returns the reply's JSON, or nothing for a 204. */
type Handler = (call: Call) => unknown;

/** `lost` does the work and drops the answer, `hang` never answers, and a number is that status. */
export type Mishap = 'lost' | 'hang' | number;

interface Route {
  readonly route: string;
  readonly pattern: RegExp;
  readonly handle: Handler;
}

interface Reply {
  readonly status: number;
  readonly code?: number;
  readonly body?: unknown;
  readonly isLost?: boolean;
}

/** Discord's REST API: authentication, rate limits and the modelled routes. */
export class RestServer {
  readonly limiter: RateLimiter;
  readonly invalid: InvalidRequests;
  latencyMs: number;
  /** The latest calls that reached a route. */
  readonly calls: Call[] = [];
  private readonly routes: Route[] = [];
  private readonly mishaps = new Map<string, Mishap[]>();
  private readonly observers = new Set<(seen: Observation) => void>();
  private readonly clock: Clock;
  private blocking = { until: 0, namesWait: true };

  constructor(
    private readonly token: string,
    private readonly spec: SpecCheck | undefined,
    private readonly violate: (what: string) => void,
    private readonly options: RestOptions = {},
    private readonly guildIdOf = (params: Params): string | undefined => params.guild,
  ) {
    this.clock = options.clock ?? new Clock();
    this.latencyMs = options.latencyMs ?? 0;
    this.limiter = new RateLimiter(options.globalLimit, options.routeLimits);
    this.invalid = new InvalidRequests(this.clock, options.invalidLimit);
  }

  get isBlocked(): boolean {
    return this.clock.millis() < this.blocking.until;
  }

  /** Answers every request with 429 for so long by the simulator's clock. 0 ends a block. */
  block(ms: number, { namesWait = true } = {}): void {
    this.blocking = { until: ms > 0 ? this.clock.millis() + ms : 0, namesWait };
  }

  /** Tells of every request, the refused ones too, until the returned function is called. */
  observe(observer: (seen: Observation) => void): () => void {
    this.observers.add(observer);
    return () => void this.observers.delete(observer);
  }

  /** A route that is modelled already gets this handler instead. */
  on(route: string, handle: Handler): void {
    const known = this.routes.findIndex((other) => other.route === route);
    this.routes.splice(known < 0 ? this.routes.length : known, 1, {
      route,
      handle,
      pattern: new RegExp(`^${route.replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`),
    });
  }

  /** Makes the route's next calls go wrong, in this order. */
  failNext(route: string, ...mishaps: Mishap[]): void {
    this.mishaps.set(route, [...(this.mishaps.get(route) ?? []), ...mishaps]);
  }

  mishapsLeft(route: string): number {
    return this.mishaps.get(route)?.length ?? 0;
  }

  callsTo(route: string): Call[] {
    return this.calls.filter((call) => call.route === route);
  }

  async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url ?? '', 'http://discord');
    const path = decodeURIComponent(url.pathname).slice(PREFIX.length);
    const line = `${request.method ?? ''} ${path}`;
    const match = url.pathname.startsWith(PREFIX)
      ? this.routes.find(({ pattern }) => pattern.test(line))
      : undefined;
    const params = match?.pattern.exec(line)?.groups ?? {};

    if (this.latencyMs > 0) await sleep(this.latencyMs / 2);
    const at = this.clock.millis();
    let reply: Reply;
    try {
      if (!match) throw new Error('This request is not modelled.');
      reply = this.isBlocked
        ? this.blocked(response)
        : await this.answer(request, response, match, { path, query: url.searchParams, params });
    } catch (error) {
      if (request.readableAborted) return;
      reply = this.failure(error, `${request.method ?? ''} ${url.pathname}`, response);
    }
    const { status, code = 0, body, isLost } = reply;
    const route = match?.route ?? line;
    if (INVALID_STATUSES.includes(status) && response.getHeader('x-ratelimit-scope') !== 'shared')
      this.countInvalid(route, code || status);
    for (const observer of this.observers)
      observer({ at, route, params, guildId: this.guildIdOf(params), status, code });

    if (this.latencyMs > 0) await sleep(this.latencyMs / 2);
    if (isLost) response.destroy();
    else if (status !== 0) send(response, status, body);
  }

  private countInvalid(route: string, code: number): void {
    this.invalid.add(route, code);
    if (!this.isBlocked && this.invalid.count >= this.invalid.limit)
      this.block(HOUR, { namesWait: this.options.banNamesWait });
  }

  /** A block comes from in front of the API, so it has none of the rate limit headers. */
  private blocked(response: ServerResponse): Reply {
    const { until, namesWait } = this.blocking;
    if (namesWait)
      response.setHeader('retry-after', Math.ceil((until - this.clock.millis()) / 1000));
    return { status: 429, body: BLOCKED };
  }

  private failure(error: unknown, line: string, response: ServerResponse): Reply {
    if (error instanceof Sublimited) {
      const { headers, refusal } = this.limiter.refuse({}, error.waitMs, 'user');
      response.setHeaders(new Headers(headers));
      return { status: 429, body: refusal };
    }
    if (error instanceof Malformed || !(error instanceof ApiError))
      this.violate(`${line}: ${String(error)}`);
    const { status, code, message, errors } =
      error instanceof ApiError ? error : new ApiError(404, 0, '404: Not Found');
    return { status, code, body: { code, message, errors } };
  }

  private async answer(
    request: IncomingMessage,
    response: ServerResponse,
    { route, handle }: Route,
    { path, query, params }: { path: string; query: URLSearchParams; params: Params },
  ): Promise<Reply> {
    const { method = '', headers } = request;
    if (!headers['user-agent']?.startsWith('DiscordBot ('))
      throw new Malformed('the User-Agent is not a DiscordBot one');

    const isByToken = /^\/(interactions|webhooks)\//.test(path);
    if (!isByToken && headers.authorization !== `Bot ${this.token}`)
      throw new ApiError(401, 0, '401: Unauthorized');

    const { body, files } = await readContent(request);
    const fault = this.spec?.faultOf(method, path, query, body);
    if (fault) this.violate(`${method} ${path} is not by Discord's OpenAPI document: ${fault}`);

    const mishap = this.mishaps.get(route)?.shift();
    const majorId = path
      .split('/')
      .slice(2, isByToken ? 4 : 3)
      .join('/');
    const verdict =
      mishap === 429
        ? this.limiter.refuse({}, 1000, 'shared')
        : this.limiter.take(route, majorId, !isByToken);
    for (const [name, value] of Object.entries(verdict.headers)) response.setHeader(name, value);
    if (verdict.refusal) return { status: 429, body: verdict.refusal };
    if (mishap === 'hang') return { status: 0 };
    if (typeof mishap === 'number') throw new ApiError(mishap, 0, `${mishap}: Error`);

    const reason =
      headers['x-audit-log-reason'] && decodeURIComponent(String(headers['x-audit-log-reason']));
    if (reason && reason.length > 512) throw new Malformed('the audit log reason is too long');
    const call = {
      route,
      path,
      query,
      body,
      files,
      reason,
      param: (name: string) => params[name] ?? '',
    };
    if (this.calls.push(call) > KEPT_REQUESTS) this.calls.shift();

    const result = handle(call);
    return { status: result === undefined ? 204 : 200, body: result, isLost: mishap === 'lost' };
  }
}

function send(response: ServerResponse, status: number, body: unknown): void {
  if (body === undefined) response.writeHead(status).end();
  else response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}
