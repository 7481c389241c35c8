import { once } from 'node:events';
import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import type { Redis as Client, RedisOptions } from 'ioredis';
import { SECOND } from '../clock.js';
import { Config } from '../config/config.js';
import { messageOf } from '../errors.js';
import { Log } from '../observability/log.js';
import { MetricsService } from '../observability/metrics.service.js';

export const REDIS_PREFIX = 'galvan';
const ANSWER_WITHIN_MS = 2 * SECOND;

/** The optional Redis. It holds no record, so every use of it has a way to do without. */
@Injectable()
export class RedisClient implements OnModuleInit, OnApplicationShutdown {
  /** Opens a further connection, which its caller closes. Unset without `REDIS_URL`. */
  connect: ((options: RedisOptions) => Client) | undefined;
  /** Why it was last missed. */
  lastFailure: string | undefined;
  private client: Client | undefined;
  private isMissed = false;

  constructor(
    private readonly config: Config,
    private readonly metrics: MetricsService,
    private readonly log: Log,
  ) {}

  /** The shared connection, while it is up. */
  get ready(): Client | undefined {
    return this.client?.status === 'ready' ? this.client : undefined;
  }

  async onModuleInit(): Promise<void> {
    const url = this.config.variables.REDIS_URL;
    if (!url) return;

    const library = await import('ioredis');
    const retryStrategy = (attempt: number): number => Math.min(attempt * 100, SECOND);
    this.connect = (options) =>
      new library.Redis(url, { retryStrategy, ...options }).on('error', (error) =>
        this.miss(error),
      );
    this.client = this.connect({
      connectTimeout: ANSWER_WITHIN_MS,
      socketTimeout: ANSWER_WITHIN_MS,
      maxRetriesPerRequest: 0,
    });
    this.metrics.gauge('redis_up', 'Whether Redis is connected.', () => (this.ready ? 1 : 0));
    // A balancer with no Redis behind it closes each connection, which raises no error.
    const signal = AbortSignal.timeout(ANSWER_WITHIN_MS);
    await once(this.client, 'ready', { signal }).catch((error: unknown) => this.miss(error));
  }

  onApplicationShutdown(): void {
    this.client?.disconnect();
  }

  /** The work's result, or nothing if Redis is not configured, is away or refuses. */
  async attempt<Result>(work: (client: Client) => Promise<Result>): Promise<Result | undefined> {
    if (!this.ready) return undefined;
    try {
      const result = await work(this.ready);
      if (this.isMissed) this.log.info('Redis is in use again');
      this.isMissed = false;
      return result;
    } catch (error) {
      this.miss(error);
      return undefined;
    }
  }

  /** Only the message is logged: the error also holds the command, which may be the password. */
  private miss(error: unknown): void {
    if (this.isMissed) return;
    this.isMissed = true;
    this.lastFailure = messageOf(error);
    this.log.warn({ reason: messageOf(error) }, 'REDIS_URL does not answer; going on without it');
  }
}
