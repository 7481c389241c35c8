import { z } from 'zod';
import { decorator, type DecoratorFor, Marks } from '../features/catalog.js';
import type { GuildContext, SystemContext } from '../tenancy/context.js';

/** A BullMQ queue. Slow kinds of work get their own, so that they cannot fill the default one. */
export interface JobQueue {
  readonly name: string;
  readonly concurrency: number;
}

const DEFAULT_QUEUE: JobQueue = { name: 'default', concurrency: 8 };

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
  return { queue: DEFAULT_QUEUE, maxAttempts: 15, ...options };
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

/** A sweep across guilds. One worker runs it, at this interval. */
export function Every(
  everyMs: number,
  name: string,
): DecoratorFor<Handler<SystemContext, unknown>> {
  const job = defineJob({ name, title: name, payload: z.unknown(), maxAttempts: Infinity });
  return HandlesForSystem({ ...job, everyMs });
}

/** Thrown by a handler to be run again later, without using up an attempt. */
export class RetryLater extends Error {
  constructor(readonly delayMs: number) {
    super(`Waiting ${delayMs} ms.`);
  }
}
