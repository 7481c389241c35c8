import { BullModule, InjectQueue, OnWorkerEvent, Processor, WorkerHost } from '@nestjs/bullmq';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  type ConnectionOptions,
  createPostgresBackend,
  createRedisBackend,
  type IQueueBackend,
  type Job,
  type Queue,
  setDefaultBackendFactory,
  type Worker,
} from 'bullmq';
import pg from 'pg';
import { REDIS_PREFIX as prefix } from '../redis/redis.client.js';
import type { Listeners } from './carrier.js';
import type { Claim } from './outbox.store.js';

/** A worker hands each claim on at once, so it never holds many. */
const WORKER = { concurrency: 4, runRetryDelay: 1000, autorun: false };

// The factory is one for the whole process, so it holds no state: the connection picks the backend.
setDefaultBackendFactory<IQueueBackend>((name, options, role) => {
  const { connection } = options;
  return connection instanceof pg.Pool
    ? createPostgresBackend(name, { ...options, connection }, role)
    : createRedisBackend(name, options, role);
});

/** Redis clients, or one PostgreSQL pool for both. Their owner closes them. */
interface Connections {
  readonly queue: ConnectionOptions;
  readonly worker: ConnectionOptions;
}

interface RegisteredQueue {
  readonly queue: Queue<Claim>;
  /** Not yet running. */
  readonly worker: Worker<Claim>;
  readonly close: () => Promise<void>;
}

@Module({})
class QueueModule {}

/**
 * Registers a queue and its worker in a Nest context of their own. Nest makes a provider once, and
 * BullMQ remembers a failed first contact for good, so only a new context gives a working queue.
 */
export async function registerQueue(
  name: string,
  connections: Connections,
  { onClaim, onError }: Listeners,
): Promise<RegisteredQueue> {
  @Processor(name, { ...WORKER, connection: connections.worker })
  class ClaimProcessor extends WorkerHost<Worker<Claim>> {
    constructor(@InjectQueue(name) readonly queue: Queue<Claim>) {
      super();
      queue.on('error', onError);
    }

    process({ data }: Job<Claim>): Promise<void> {
      return Promise.resolve(onClaim(data));
    }

    @OnWorkerEvent('error')
    fail(error: Error): void {
      onError(error);
    }
  }

  const context = await NestFactory.createApplicationContext(
    {
      module: QueueModule,
      imports: [
        BullModule.forRoot({ connection: connections.queue, prefix }),
        BullModule.registerQueue({ name }),
      ],
      providers: [ClaimProcessor],
    },
    { abortOnError: false },
  );
  const { queue, worker } = context.get(ClaimProcessor);
  return { queue, worker, close: () => context.close() };
}
