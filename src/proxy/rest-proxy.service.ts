import {
  DiscordAPIError,
  HTTPError,
  type InternalRequest,
  RateLimitError,
  RequestMethod,
} from 'discord.js';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Counter } from 'prom-client';
import {
  callerOf,
  Config,
  DiscordApplicationService,
  DiscordRestClient,
  hashToken,
  Log,
  matchesHash,
  MetricsService,
  PROXY_ROUTE,
  SECOND,
  SignalsService,
} from '../platform/index.js';
import { CHANGE_TOPIC } from './change-signals.service.js';
import { EVERYTHING, ReadCache } from './read-cache.js';

const BODY_LIMIT_BYTES = 100 * 2 ** 20;
const PASSED_HEADERS = ['content-type', 'x-audit-log-reason'];
/** These carry their own token. Sent with the bot's, their 401 would pass for the bot's own. */
const BY_TOKEN = /^\/(interactions|webhooks)\/\d+\/./;

function requestOf(method: RequestMethod, { url, headers, body }: FastifyRequest): InternalRequest {
  const { pathname, searchParams } = new URL(url, 'http://proxy');
  const fullRoute = `/${pathname.slice(PROXY_ROUTE.indexOf('*'))}` as const;
  const passed = Object.entries(headers).filter(([name]) => PASSED_HEADERS.includes(name));
  return {
    method,
    fullRoute,
    query: searchParams,
    headers: Object.fromEntries(passed.map(([name, value]) => [name, String(value)])),
    body,
    passThroughBody: true,
    auth: !BY_TOKEN.test(fullRoute),
  };
}

/** The proxy role: Discord's REST API behind one rate limiter and a read cache. */
@Injectable()
export class RestProxyService implements OnModuleInit {
  constructor(
    private readonly config: Config,
    private readonly http: HttpAdapterHost<FastifyAdapter>,
    private readonly rest: DiscordRestClient,
    private readonly application: DiscordApplicationService,
    private readonly signals: SignalsService,
    private readonly metrics: MetricsService,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    const secret = this.config.variables.GALVAN_PROXY_SECRET;
    if (!this.config.runs('proxy') || !secret) return;

    const cache = new ReadCache();
    const reads = this.metrics.counter('proxy_reads_total', 'Cacheable reads.', ['cache']);
    const authorization = hashToken(`Bot ${secret}`);
    this.signals.listen(CHANGE_TOPIC, (path) => cache.changed(path ?? EVERYTHING));
    this.rest.afterWrite((path) => cache.changed(path));

    void this.http.httpAdapter.getInstance().register((server, _options, registered) => {
      server.removeAllContentTypeParsers();
      server.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) =>
        done(null, body),
      );
      server.addHook('onRequest', ({ headers }, reply, done) => {
        if (matchesHash(headers.authorization ?? '', authorization)) done();
        else void reply.code(401).send({ code: 0, message: 'GALVAN_PROXY_SECRET was refused' });
      });
      for (const method of Object.values(RequestMethod)) {
        server.route({
          method,
          url: PROXY_ROUTE,
          bodyLimit: BODY_LIMIT_BYTES,
          exposeHeadRoute: false,
          handler: (request, reply) =>
            this.serve(requestOf(method, request), reply, cache, reads).catch((error: unknown) =>
              this.fail(reply, error),
            ),
        });
      }
      registered();
    });
  }

  private async serve(
    request: InternalRequest,
    reply: FastifyReply,
    cache: ReadCache,
    reads: Counter,
  ): Promise<FastifyReply> {
    const path = request.fullRoute;
    let keep: ((body: string) => void) | undefined;
    if (cache.covers(path) && this.isWatchedRead(request)) {
      const wantsFresh = reply.request.headers['cache-control']?.includes('no-cache');
      const cached = wantsFresh ? undefined : cache.get(path);
      reads.inc({ cache: cached ? 'hit' : 'miss' });
      if (cached) return reply.type('application/json').send(cached);
      keep = cache.expect(path);
    }

    // A caller that has gone will ask again, so its request leaves the queue.
    const caller = new AbortController();
    reply.raw.once('close', () => reply.raw.writableEnded || caller.abort());
    const response = await this.rest.send(
      { ...request, signal: caller.signal },
      callerOf(reply.request.headers),
    );
    const body = Buffer.from(await response.arrayBuffer());
    if (response.status === 200) keep?.(body.toString());

    const type = response.headers.get('content-type');
    if (type) reply.type(type);
    return reply.code(response.status).send(body.length > 0 ? body : undefined);
  }

  /** Without the members intent, no event tells that a member has changed. */
  private isWatchedRead({ method, query, fullRoute }: InternalRequest): boolean {
    if (method !== RequestMethod.Get || query?.size) return false;
    return this.application.hasMembersIntent || !fullRoute.includes('/members/');
  }

  private fail(reply: FastifyReply, error: unknown): FastifyReply {
    if (error instanceof DiscordAPIError) return reply.code(error.status).send(error.rawError);
    if (error instanceof RateLimitError) {
      const seconds = error.retryAfter / SECOND;
      return reply
        .code(429)
        .header('retry-after', Math.ceil(seconds))
        .send({ message: 'You are being rate limited.', retry_after: seconds, global: false });
    }
    if (!reply.raw.destroyed) this.log.warn({ err: error }, 'Discord did not answer the proxy');
    return reply
      .code(error instanceof HTTPError ? error.status : 502)
      .send({ code: 0, message: 'Discord did not answer.' });
  }
}
