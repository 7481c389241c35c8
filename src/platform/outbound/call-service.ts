import type { z } from 'zod';
import { SECOND } from '../clock.js';
import { readUpTo } from '../discord/discord-cdn.client.js';

const MAX_REPLY_BYTES = 8 * 1024 * 1024;
const QUOTED_LENGTH = 200;

interface Answer {
  readonly status: number;
  readonly headers: Headers;
  readonly text: string;
}

/** A service did not answer, refused, or answered with something else than it should. */
export class ServiceFailure extends Error {
  // Private, so that logging the error does not log the answer.
  readonly #answer: Answer | undefined;

  constructor(message: string, answer?: Answer, options?: ErrorOptions) {
    super(message, options);
    this.#answer = answer;
  }

  /** Missing when no whole answer came. */
  get answer(): Answer | undefined {
    return this.#answer;
  }

  /** The same call may succeed later. */
  get isOutage(): boolean {
    return !this.answer || this.answer.status === 429 || this.answer.status >= 500;
  }
}

export function isServiceOutage(error: unknown): boolean {
  return error instanceof ServiceFailure && error.isOutage;
}

export interface ServiceCall<Reply> extends Pick<
  RequestInit,
  'method' | 'headers' | 'body' | 'redirect'
> {
  /** For messages, which never hold the address: a key may be part of it. */
  readonly service: string;
  readonly url: string | URL;
  readonly reply: z.ZodType<Reply>;
  readonly timeoutMs?: number;
}

/** Calls a JSON API at an address that the operator set. A tenant's address takes `OutboundClient`. */
export async function callService<Reply>(call: ServiceCall<Reply>): Promise<Reply> {
  const { service, url, reply, timeoutMs = 10 * SECOND, ...init } = call;
  let answer: Answer;
  try {
    const signal = AbortSignal.timeout(timeoutMs);
    const { status, headers, body } = await fetch(url, { redirect: 'error', ...init, signal });
    const bytes = body ? await readUpTo(body, MAX_REPLY_BYTES) : undefined;
    answer = { status, headers, text: bytes?.toString() ?? '' };
  } catch (cause) {
    throw new ServiceFailure(`${service} did not answer.`, undefined, { cause });
  }

  if (answer.status >= 300) {
    const quoted = answer.text.slice(0, QUOTED_LENGTH);
    throw new ServiceFailure(`${service} answered ${answer.status}: ${quoted}`, answer);
  }
  try {
    return reply.parse(JSON.parse(answer.text));
  } catch (cause) {
    throw new ServiceFailure(`${service} answered with something unexpected.`, answer, { cause });
  }
}
