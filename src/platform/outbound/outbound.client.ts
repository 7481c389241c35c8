import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { Injectable } from '@nestjs/common';
import { messageOf } from '../errors.js';
import { VERSION } from '../version.js';
import { AddressGuardService } from './address-guard.service.js';

export interface OutboundRequest {
  readonly method: 'GET' | 'POST';
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** For the whole exchange, so that a trickling answer cannot hold a worker. */
  readonly timeoutMs: number;
  /** A longer answer fails. Without it, the answer's body is not read. */
  readonly maxBytes?: number;
}

export interface OutboundReply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

/** The other side gave no usable answer. The message is fit for the tenant to read. */
export class Unreachable extends Error {}

/** The one way to call an address that a tenant supplied. It follows no redirect. */
@Injectable()
export class OutboundClient {
  constructor(private readonly guard: AddressGuardService) {}

  async send(url: URL, request: OutboundRequest): Promise<OutboundReply> {
    const [first, ...rest] = await this.guard.admit(url);
    if (!first) throw new Unreachable(`The name ${url.hostname} does not resolve.`);

    const signal = AbortSignal.timeout(request.timeoutMs);
    try {
      const answer = await dial(url, request, pinnedTo(first, rest), signal);
      const body = await readBody(answer, request.maxBytes);
      return { status: answer.statusCode ?? 0, headers: answer.headers, body };
    } catch (error) {
      const late = `No answer came within ${request.timeoutMs / 1000} seconds.`;
      throw new Unreachable(signal.aborted ? late : messageOf(error));
    }
  }
}

/** Connects to what the guard checked, so a name that now resolves elsewhere changes nothing. */
function pinnedTo(first: string, rest: readonly string[]): LookupFunction {
  const addresses = [first, ...rest].map((address) => ({ address, family: isIP(address) }));
  return (_host, { all }, done) => {
    setImmediate(() => (all ? done(null, addresses) : done(null, first, isIP(first))));
  };
}

function dial(
  url: URL,
  { method, headers, body }: OutboundRequest,
  lookup: LookupFunction,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const send = url.protocol === 'https:' ? httpsRequest : httpRequest;
  const options = {
    method,
    headers: { 'user-agent': `Galvan/${VERSION}`, ...headers },
    agent: false,
    lookup,
    signal,
  };
  return new Promise((resolve, reject) => {
    send(url, options, resolve)
      .on('error', reject)
      .on('close', () => reject(new Error('The connection closed without an answer.')))
      .end(body);
  });
}

async function readBody(answer: IncomingMessage, maxBytes: number | undefined): Promise<Buffer> {
  if (maxBytes === undefined) {
    answer.destroy();
    return Buffer.alloc(0);
  }
  const chunks: Buffer[] = [];
  let size = 0;
  const stream: AsyncIterable<Buffer> = answer;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > maxBytes) throw new Error(`The answer has more than ${maxBytes} bytes.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
