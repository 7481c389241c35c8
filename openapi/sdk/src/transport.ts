import { GalvanError } from './error.js';
import { type Page, type Pages, pagesOf } from './pages.js';

export interface GalvanOptions {
  baseUrl: string;
  key?: string;
  /** Attempts after the first. The default is 3. */
  maxRetries?: number;
  /** For each attempt. The default is a minute. */
  timeoutMs?: number;
  fetch?: typeof fetch;
}

export interface RequestOptions {
  /** A POST gets a random one. Give your own to stay safe across restarts of your program. */
  idempotencyKey?: string;
  signal?: AbortSignal;
}

interface Call {
  method: string;
  path: string;
  query?: Record<string, unknown>;
  body?: unknown;
  /** Set for a body that is sent as it is. */
  bodyType?: string;
  /** The route takes no idempotency key, so a retry could act twice. */
  isSentOnce?: boolean;
}

const FIRST_BACKOFF_MS = 250;
const LONGEST_WAIT_MS = 60_000;

/** `.` and `..` survive encoding, and would lead to another route. */
export function segment(value: string): string {
  if (typeof value !== 'string' || /^\.{0,2}$/.test(value)) {
    throw new TypeError(`A path parameter must be a string such as an id, not "${value}".`);
  }
  return encodeURIComponent(value);
}

export class Transport {
  readonly #options: GalvanOptions;

  constructor(options: GalvanOptions) {
    this.#options = options;
  }

  protected list<P extends Page>(call: Call, options?: RequestOptions): Pages<P> {
    return pagesOf((cursor) =>
      this.send<P>(cursor ? { ...call, query: { ...call.query, cursor } } : call, options),
    );
  }

  protected async send<Reply>(call: Call, options: RequestOptions = {}): Promise<Reply> {
    const { fetch: send = fetch, maxRetries = 3, timeoutMs = 60_000 } = this.#options;
    const url = this.#urlOf(call);
    const init = this.#initOf(call, options);

    for (let retries = 0; ; retries += 1) {
      const signals = [AbortSignal.timeout(timeoutMs), ...(options.signal ? [options.signal] : [])];
      let waitMs = FIRST_BACKOFF_MS * 2 ** retries * (1 + Math.random());
      try {
        const response = await send(url, { ...init, signal: AbortSignal.any(signals) });
        const body = await bodyOf(response);
        if (response.ok) return body as Reply;
        waitMs = Number(response.headers.get('retry-after')) * 1000 || waitMs;
        throw new GalvanError(response, body);
      } catch (error) {
        const isFinal = error instanceof GalvanError && error.status !== 429 && error.status < 500;
        if (isFinal || call.isSentOnce || retries >= maxRetries) throw error;
      }
      await sleep(Math.min(waitMs, LONGEST_WAIT_MS), options.signal);
    }
  }

  #urlOf({ path, query = {} }: Call): URL {
    const url = new URL(this.#options.baseUrl.replace(/\/+$/, '') + path);
    for (const [name, value] of Object.entries(query)) {
      for (const item of [value ?? []].flat()) url.searchParams.append(name, String(item));
    }
    return url;
  }

  /** Built once for a call, so that each attempt carries the same idempotency key. */
  #initOf({ method, body, bodyType }: Call, { idempotencyKey }: RequestOptions): RequestInit {
    const headers = new Headers();
    if (this.#options.key) headers.set('authorization', `Bearer ${this.#options.key}`);
    if (method === 'POST') headers.set('idempotency-key', idempotencyKey ?? crypto.randomUUID());
    if (body === undefined) return { method, headers };

    headers.set('content-type', bodyType ?? 'application/json');
    return { method, headers, body: bodyType ? (body as BodyInit) : JSON.stringify(body) };
  }
}

async function bodyOf(response: Response): Promise<unknown> {
  if (response.status === 204) return undefined;
  if (response.headers.get('content-type')?.includes('json')) return response.json();
  return response.ok ? response.blob() : response.text();
}

function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener('abort', abort);
      resolve();
    }, milliseconds);
    signal?.addEventListener('abort', abort, { once: true });
  });
}
