import type { IncomingMessage, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Busboy } from '@fastify/busboy';
import { RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { ApiError, Sublimited, Malformed } from '../api-error.js';
import type { Upload } from '../limits/message.js';
import { RateLimiter } from './rate-limiter.js';
import type { SpecCheck } from './spec-check.js';

const PREFIX = '/api/v10';
const KEPT_REQUESTS = 5000;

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

/** Discord's REST API: authentication, rate limits and the modelled routes. */
export class RestServer {
  readonly limiter = new RateLimiter();
  /** The latest calls that reached a route. */
  readonly calls: Call[] = [];
  private readonly routes: { route: string; pattern: RegExp; handle: Handler }[] = [];
  private readonly mishaps = new Map<string, Mishap[]>();

  constructor(
    private readonly token: string,
    private readonly spec: SpecCheck | undefined,
    private readonly violate: (what: string) => void,
  ) {}

  on(route: string, handle: Handler): void {
    this.routes.push({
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
    const line = `${request.method ?? ''} ${decodeURIComponent(url.pathname)}`;
    try {
      await this.answer(request, response, url);
    } catch (error) {
      if (request.readableAborted) return;
      if (error instanceof Sublimited) {
        const { headers, refusal } = this.limiter.refuse({}, error.waitMs, 'user');
        return send(response.setHeaders(new Headers(headers)), 429, refusal);
      }
      if (error instanceof Malformed || !(error instanceof ApiError))
        this.violate(`${line}: ${String(error)}`);
      const { status, code, message, errors } =
        error instanceof ApiError ? error : new ApiError(404, 0, '404: Not Found');
      send(response, status, { code, message, errors });
    }
  }

  private async answer(
    request: IncomingMessage,
    response: ServerResponse,
    url: URL,
  ): Promise<void> {
    const { method = '', headers } = request;
    const path = decodeURIComponent(url.pathname).slice(PREFIX.length);
    const match = this.routes.find(({ pattern }) => pattern.test(`${method} ${path}`));
    if (!url.pathname.startsWith(PREFIX) || !match)
      throw new Error('This request is not modelled.');
    if (!headers['user-agent']?.startsWith('DiscordBot ('))
      throw new Malformed('the User-Agent is not a DiscordBot one');

    const isByToken = /^\/(interactions|webhooks)\//.test(path);
    if (!isByToken && headers.authorization !== `Bot ${this.token}`)
      throw new ApiError(401, 0, '401: Unauthorized');

    const { body, files } = await readContent(request);
    const fault = this.spec?.faultOf(method, path, url.searchParams, body);
    if (fault) this.violate(`${method} ${path} is not by Discord's OpenAPI document: ${fault}`);

    const { route, pattern, handle } = match;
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
    if (verdict.refusal) return send(response, 429, verdict.refusal);
    if (mishap === 'hang') return;
    if (typeof mishap === 'number') throw new ApiError(mishap, 0, `${mishap}: Error`);

    const params = pattern.exec(`${method} ${path}`)?.groups ?? {};
    const reason =
      headers['x-audit-log-reason'] && decodeURIComponent(String(headers['x-audit-log-reason']));
    if (reason && reason.length > 512) throw new Malformed('the audit log reason is too long');
    const call = {
      route,
      path,
      query: url.searchParams,
      body,
      files,
      reason,
      param: (name: string) => params[name] ?? '',
    };
    if (this.calls.push(call) > KEPT_REQUESTS) this.calls.shift();

    const result = handle(call);
    if (mishap === 'lost') response.destroy();
    else send(response, result === undefined ? 204 : 200, result);
  }
}

function send(response: ServerResponse, status: number, body: unknown): void {
  if (body === undefined) response.writeHead(status).end();
  else response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

function parseJson(text: string): unknown {
  try {
    return text ? JSON.parse(text) : undefined;
  } catch {
    throw new Malformed('the body is not JSON', Code.RequestBodyContainsInvalidJSON);
  }
}

async function readContent(request: IncomingMessage): Promise<{ body: unknown; files: Upload[] }> {
  const type = request.headers['content-type'] ?? '';
  const content = await buffer(request);
  if (!type.startsWith('multipart/')) return { body: parseJson(content.toString()), files: [] };

  const uploads: Promise<Upload>[] = [];
  let json = '';
  await new Promise<void>((resolve, reject) => {
    new Busboy({ headers: { 'content-type': type } })
      .on('file', (_field, stream, name) =>
        uploads.push(buffer(stream).then((data) => ({ name, data }))),
      )
      .on('field', (field, value) => (json = field === 'payload_json' ? value : json))
      .on('finish', resolve)
      .on('error', reject)
      .end(content);
  });
  return { body: parseJson(json), files: await Promise.all(uploads) };
}
