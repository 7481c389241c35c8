import qs from 'qs';
import { z } from 'zod';
import { type Answer, json, type Request, type StandInServer } from '../stand-in/server.js';

/** An error as Stripe reports it. */
export class StripeFault extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly type = 'invalid_request_error',
  ) {
    super(message);
  }
}

export interface Call {
  /** The form or the query, with its bracket keys nested. Every value is a string, but in v2's JSON. */
  readonly params: Record<string, unknown>;
  readonly param: (name: string) => string;
  readonly expands: (path: string) => boolean;
}

/** Stripe's API: its key, its form encoding, its errors and its idempotency keys. */
export class StripeApi {
  private readonly remembered = new Map<string, { request: string; answer: Answer }>();

  constructor(
    private readonly server: StandInServer,
    private readonly secretKey: string,
  ) {}

  get livemode(): boolean {
    return this.secretKey.includes('_live_');
  }

  /** A copy in which every object, however deep, says its mode. */
  stamped(value: object): object {
    const text = JSON.stringify(value, (_key, part: unknown) =>
      hasMode(part) ? { ...part, livemode: this.livemode } : part,
    );
    return z.looseObject({}).parse(JSON.parse(text));
  }

  /** The handler returns the reply's JSON, or throws a `StripeFault` or a zod error. */
  on(route: string, handle: (call: Call) => object): void {
    this.server.on(route, (request) => this.answer(request, handle));
  }

  /** As Stripe may, after 24 hours. */
  forgetIdempotencyKeys(): void {
    this.remembered.clear();
  }

  private answer(request: Request, handle: (call: Call) => object): Answer {
    const { headers, url, body, param } = request;
    if (headers.authorization !== `Bearer ${this.secretKey}`) {
      return refuse(new StripeFault(401, 'api_key_invalid', 'The API key is not valid.'));
    }
    const key = request.route.startsWith('POST') && headers['idempotency-key']?.toString();
    const fingerprint = `${url.pathname} ${body}`;
    const earlier = key ? this.remembered.get(key) : undefined;
    if (earlier?.request === fingerprint) return earlier.answer;
    if (earlier) {
      const message = 'The idempotency key was used with other parameters.';
      return refuse(new StripeFault(400, 'idempotency_error', message, 'idempotency_error'));
    }

    const isJson = url.pathname.startsWith('/v2/') && body !== '';
    const { expand = [], ...params } = isJson
      ? z.looseObject({}).parse(JSON.parse(body))
      : qs.parse(body || url.search.slice(1), { depth: 10 });
    let answer: Answer;
    try {
      const paths = z.array(z.string()).parse(expand);
      const expands = (path: string) => paths.some((asked) => `${asked}.`.startsWith(`${path}.`));
      answer = json(200, this.stamped(handle({ params, param, expands })));
    } catch (error) {
      // A request that fails validation never starts, so its key stays unused.
      if (error instanceof z.ZodError) {
        return refuse(new StripeFault(400, 'parameter_invalid', z.prettifyError(error)));
      }
      if (!(error instanceof StripeFault)) throw error;
      answer = refuse(error);
    }
    if (key) this.remembered.set(key, { request: fingerprint, answer });
    return answer;
  }
}

/** The kinds of object on which Stripe writes no `livemode`. */
const WITHOUT_MODE = ['list', 'account', 'refund', 'subscription_item', 'transfer_reversal'];

function hasMode(part: unknown): part is object {
  if (typeof part !== 'object' || part === null || !('object' in part)) return false;
  return typeof part.object === 'string' && !WITHOUT_MODE.includes(part.object);
}

function refuse({ status, type, code, message }: StripeFault): Answer {
  return json(status, { error: { type, code, message } });
}

export function find<T>(objects: ReadonlyMap<string, T>, id: string): T {
  const found = objects.get(id);
  if (!found) throw new StripeFault(404, 'resource_missing', `No such object: '${id}'`);
  return found;
}

export function listOf<T>(data: T[], hasMore = false) {
  return { object: 'list' as const, data, has_more: hasMore, url: '' };
}

const paging = z.object({
  limit: z.coerce.number().int().min(1).max(100).default(10),
  starting_after: z.string().optional(),
});

/** One page of objects that are given oldest first. Stripe lists the newest first. */
export function pageOf<T extends { id: string }>(objects: readonly T[], { params }: Call) {
  const { limit, starting_after } = paging.parse(params);
  const all = objects.toReversed();
  const start = all.findIndex(({ id }) => id === starting_after) + 1;
  return listOf(all.slice(start, start + limit), all.length > start + limit);
}

export const metadataParam = z.record(z.string().max(40), z.string().max(500)).default({});
