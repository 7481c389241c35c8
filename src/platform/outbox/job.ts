import { z } from 'zod';
import { decorator, type DecoratorFor, Marks } from '../features/catalog.service.js';
import type { GuildContext, SystemContext } from '../tenancy/context.js';
import { type JobQueue, QUEUES } from './queues.js';

interface JobOptions<Payload> {
  /** Stored with each waiting job, so neither it nor the payload's shape may change lightly. */
  readonly name: string;
  /** What failed, for a problem that admins read: "Posting a message". */
  readonly title: string;
  readonly payload: z.ZodType<Payload>;
  readonly queue?: JobQueue;
  readonly maxAttempts?: number;
}

export interface Job<Payload = unknown> extends Required<JobOptions<Payload>> {
  /** Set on a sweep, which schedules its own next run. */
  readonly everyMs?: number;
}

export function defineJob<Payload>(options: JobOptions<Payload>): Job<Payload> {
  return { queue: QUEUES.waiting, maxAttempts: 15, ...options };
}

export interface JobRequest<Payload> {
  readonly payload: Payload;
  /** At once, unless given. */
  readonly dueAt?: Date;
  /** A job that still waits under the same key is replaced, due time included. */
  readonly key?: string | undefined;
  /** With a key: leave a waiting job as it is. This turns a burst of requests into one run. */
  readonly keepWaiting?: boolean;
  /** Jobs of one lane run one at a time. By default each guild has a lane for each kind of job. */
  readonly lane?: string;
  /** In place of the job's own: one of `QUEUES`. */
  readonly queue?: JobQueue | undefined;
  /** For system work that adds jobs for many guilds at once. */
  readonly guildId?: string;
}

export interface JobRun {
  /** The same on every attempt. */
  readonly id: string;
  readonly attempt: number;
  /** For Discord's `enforce_nonce`. Also the same on every attempt. */
  readonly nonce: string;
}

export interface JobHandler {
  readonly job: Job;
  readonly run: (
    instance: object,
    scope: { guild: () => GuildContext; system: () => SystemContext },
    payload: unknown,
    run: JobRun,
  ) => Promise<void>;
}

export const jobHandlers = new Marks<JobHandler>();

type Handler<Ctx, Payload> = (ctx: Ctx, payload: Payload, run: JobRun) => Promise<void>;

/** Does a guild's job. After a crash it may run again, so doing it twice must change nothing. */
export function Handles<Payload>(job: Job<Payload>): DecoratorFor<Handler<GuildContext, Payload>> {
  return decorator((prototype, method) =>
    jobHandlers.add(prototype, {
      job,
      run: (instance, scope, payload, run) =>
        method.call(instance, scope.guild(), job.payload.parse(payload), run),
    }),
  );
}

/** Does a job that was added in the system scope. */
export function HandlesForSystem<Payload>(
  job: Job<Payload>,
): DecoratorFor<Handler<SystemContext, Payload>> {
  return decorator((prototype, method) =>
    jobHandlers.add(prototype, {
      job,
      run: (instance, scope, payload, run) =>
        method.call(instance, scope.system(), job.payload.parse(payload), run),
    }),
  );
}

const SWEEPS: JobQueue = { name: 'sweeps', concurrency: 4, urgency: 'upkeep' };

/** A sweep across guilds. One worker runs it, at this interval. */
export function Every(
  everyMs: number,
  name: string,
): DecoratorFor<Handler<SystemContext, unknown>> {
  const job = defineJob({
    name,
    title: name,
    payload: z.unknown(),
    queue: SWEEPS,
    maxAttempts: Infinity,
  });
  return HandlesForSystem({ ...job, everyMs });
}

/** Thrown by a handler to be run again later, without using up an attempt. */
export class RetryLater extends Error {
  constructor(readonly delayMs: number) {
    super(`Waiting ${delayMs} ms.`);
  }
}
