import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Clock, MINUTE, SECOND } from '../clock.js';
import { defineRefusal, isRefusal } from '../errors.js';
import { rateLimited } from '../http/rate-limits.service.js';
import { RateWindowsService, type Window } from '../http/rate-windows.service.js';
import { Log } from '../observability/log.js';
import type { GuildContext } from '../tenancy/context.js';
import { formatDuration } from '../values/duration.js';
import { VERSION } from '../version.js';
import { callService, ServiceFailure } from './call-service.js';
import { FreshCache } from './fresh-cache.js';

export const lookupFailed = defineRefusal('lookup_failed', 'unavailable', 'The look-up failed');
const lookupNotSetUp = defineRefusal(
  'lookup_not_set_up',
  'unavailable',
  'This look-up is not set up',
);

const GUILD_LOOKUPS_A_MINUTE = 30;
const CACHE_CHARACTERS = 16_000_000;

/** A service that answers questions whose answers are the same for every guild. */
export interface LookupService {
  readonly name: string;
  readonly baseUrl: string;
  /** For the whole installation. */
  readonly limit: { readonly calls: number; readonly perMs: number };
  /** Sent as a bearer token, or as the query parameter that is named. */
  readonly key?: {
    readonly variable: string;
    readonly value: string | undefined;
    readonly parameter?: string;
  };
}

export interface Lookup<Reply> {
  readonly path: string;
  readonly query?: Readonly<Record<string, string>>;
  /** Makes it a POST. */
  readonly json?: object;
  readonly reply: z.ZodType<Reply>;
  readonly keepMs: number;
}

/** `callService` behind a cache and each service's rate limit. Every failure is a plain refusal. */
@Injectable()
export class LookupsService {
  private readonly cache: FreshCache<unknown>;

  constructor(
    private readonly windows: RateWindowsService,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.cache = new FreshCache(clock, CACHE_CHARACTERS);
  }

  /** Counts one look-up command. The services' allowances are shared, so each guild is paced. */
  async admit({ guildId }: GuildContext): Promise<void> {
    const window = await this.windows.count(`lookups:${guildId}`);
    if (window.used > GUILD_LOOKUPS_A_MINUTE)
      throw this.wait(`A server may make ${GUILD_LOOKUPS_A_MINUTE} look-ups a minute.`, window);
  }

  async get<Reply>(service: LookupService, lookup: Lookup<Reply>): Promise<Reply> {
    const reply = await this.find(service, lookup);
    if (reply === undefined) throw lookupFailed(`${service.name} has nothing on that.`);
    return reply;
  }

  /** Nothing for a 404, which is kept like any other answer. */
  async find<Reply>(service: LookupService, lookup: Lookup<Reply>): Promise<Reply | undefined> {
    const { name, key } = service;
    if (key && !key.value)
      throw lookupNotSetUp(`It needs a key for ${name}: the bot's operator sets ${key.variable}.`);

    const question = JSON.stringify([name, lookup.path, lookup.query, lookup.json]);
    const answer = await this.cache.get(question, lookup.keepMs, () => this.ask(service, lookup));
    return answer === undefined ? undefined : lookup.reply.parse(answer);
  }

  private async ask(service: LookupService, lookup: Lookup<unknown>): Promise<unknown> {
    await this.takeTurn(service);
    try {
      return await callService({
        service: service.name,
        ...requestOf(service, lookup),
        reply: z.unknown().refine((answer) => lookup.reply.safeParse(answer).success),
      });
    } catch (error) {
      if (!(error instanceof ServiceFailure)) throw error;
      if (error.answer?.status === 404) return undefined;
      throw await this.explain(service, error);
    }
  }

  private async takeTurn({ name, limit }: LookupService): Promise<void> {
    const pause = await this.windows.read(`service-pause:${name}`);
    if (pause?.used) throw this.busy(name, pause);
    const window = await this.windows.count(`service:${name}`, limit.perMs);
    if (window.used > limit.calls) throw this.busy(name, window);
  }

  private async explain({ name, key }: LookupService, { answer }: ServiceFailure): Promise<Error> {
    const status = answer?.status;
    this.log.warn({ service: name, status }, 'A look-up failed');
    if (status === 429) {
      const askedMs = Math.ceil(Number(answer?.headers.get('retry-after'))) * SECOND;
      const pauseMs = askedMs > 0 ? Math.min(askedMs, MINUTE) : MINUTE;
      return this.busy(name, await this.windows.count(`service-pause:${name}`, pauseMs));
    }
    if (key && (status === 401 || status === 403))
      return lookupFailed(`${name} refused the key. The bot's operator can check ${key.variable}.`);
    const fault = status === 200 ? 'gave an answer that cannot be read' : 'is not answering';
    return lookupFailed(`${name} ${fault}. Try again later.`);
  }

  private busy(name: string, window: Window): Error {
    return this.wait(`${name} takes no more questions for now.`, window);
  }

  private wait(reason: string, { endsAt }: Window): Error {
    const seconds = Math.max(1, Math.ceil((endsAt.getTime() - this.clock.millis()) / SECOND));
    return rateLimited(`${reason} Try again in ${formatDuration(seconds * SECOND)}.`, {
      retry_after: seconds,
    });
  }
}

/** For a part that an answer can do without, such as a film's ratings. */
export async function ifAvailable<Value>(lookup: Promise<Value>): Promise<Value | undefined> {
  try {
    return await lookup;
  } catch (error) {
    const types = [lookupFailed, lookupNotSetUp, rateLimited];
    if (types.some((type) => isRefusal(error, type))) return undefined;
    throw error;
  }
}

function requestOf({ baseUrl, key }: LookupService, { path, query, json }: Lookup<unknown>) {
  const url = new URL(baseUrl + path);
  url.search = new URLSearchParams(query).toString();
  const headers = new Headers({ accept: 'application/json', 'user-agent': `Galvan/${VERSION}` });
  if (key?.parameter) url.searchParams.set(key.parameter, key.value ?? '');
  else if (key) headers.set('authorization', `Bearer ${key.value}`);
  if (!json) return { url, headers };

  headers.set('content-type', 'application/json');
  return { url, headers, method: 'POST', body: JSON.stringify(json) };
}
