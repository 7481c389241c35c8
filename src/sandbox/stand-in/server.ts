import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import {
  createServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http';
import { text } from 'node:stream/consumers';

const KEPT_REQUESTS = 2000;

export interface Request {
  /** Such as `GET /v1/subscriptions/:id`. */
  readonly route: string;
  readonly url: URL;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
  readonly param: (name: string) => string;
}

export interface Answer {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

/**
 * `lost` does the work and drops the answer, as a caller that times out sees it. `hang` does
 * nothing and never answers. A number does nothing and answers with that status.
 */
export type Mishap = 'lost' | 'hang' | number;

type Handler = (request: Request) => Answer | Promise<Answer>;

export function json(status: number, body: unknown): Answer {
  return { status, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
}

export function randomId(prefix: string): string {
  return `${prefix}_${randomBytes(12).toString('hex')}`;
}

/** An outside service on loopback: a table of routes, which can be made to fail. */
export class StandInServer {
  url = '';
  /** While true, every request is answered with 503. */
  isDown = false;
  /** Requests that the real service would not have understood. */
  readonly violations: string[] = [];
  private readonly requests: Request[] = [];
  private readonly routes: { route: string; pattern: RegExp; handle: Handler }[] = [];
  private readonly mishaps = new Map<string, Mishap[]>();
  private readonly server = createServer((request, response) => {
    this.serve(request, response).catch((error: unknown) => {
      if (!request.readableAborted) this.violations.push(`${request.url}: ${String(error)}`);
      send(response, failure(500));
    });
  });

  async listen(): Promise<void> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    const address = this.server.address();
    if (typeof address === 'object') this.url = `http://127.0.0.1:${address?.port}`;
  }

  async close(): Promise<void> {
    this.server.close();
    this.server.closeAllConnections();
    await once(this.server, 'close');
  }

  on(route: string, handle: Handler): void {
    const pattern = new RegExp(`^${route.replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`);
    this.routes.push({ route, pattern, handle });
  }

  /** Makes the route's next requests go wrong, in this order. A client's own retry is one of them. */
  failNext(route: string, ...mishaps: Mishap[]): void {
    this.mishaps.set(route, [...(this.mishaps.get(route) ?? []), ...mishaps]);
  }

  requestsTo(route: string): Request[] {
    return this.requests.filter((request) => request.route === route);
  }

  private async serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(incoming.url ?? '', this.url);
    const line = `${incoming.method} ${url.pathname}`;
    const match = this.routes.find(({ pattern }) => pattern.test(line));
    if (!match) {
      this.violations.push(`${line} is not modelled`);
      return send(response, failure(404));
    }
    const { route, pattern, handle } = match;
    const params = pattern.exec(line)?.groups ?? {};
    const body = await text(incoming);
    const param = (name: string) => params[name] ?? '';
    const request = { route, url, headers: incoming.headers, body, param };
    if (this.requests.push(request) > KEPT_REQUESTS) this.requests.shift();

    const mishap = this.isDown ? 503 : this.mishaps.get(route)?.shift();
    if (mishap === 'hang') return;
    const answer = typeof mishap === 'number' ? failure(mishap) : await handle(request);
    if (mishap === 'lost') response.destroy();
    else send(response, answer);
  }
}

function failure(status: number): Answer {
  const type = status < 500 ? 'invalid_request_error' : 'api_error';
  return json(status, { error: { type, message: `The request failed with ${status}.` } });
}

function send(response: ServerResponse, { status, headers, body }: Answer): void {
  response.writeHead(status, headers).end(body);
}
