import { createHash } from 'node:crypto';
import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { sql } from 'kysely';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { z } from 'zod';
import { SecretBoxService } from '../auth/secret-box.service.js';
import { Clock, MINUTE } from '../clock.js';
import { NO_GUILD } from '../database/tables.js';
import { defineRefusal, invalidRequest, Refusal } from '../errors.js';
import { attempt, inTransaction } from '../tenancy/context.js';
import { IdempotencyKey } from './idempotency.entities.js';
import { type OperationSpec, type RequestContext, requestContexts } from './operation.js';
import { PROBLEM_TYPE, problemOf, unavailable } from './problem.js';
import { RoutesService } from './routes.service.js';

export const keyReused = defineRefusal(
  'idempotency_key_reused',
  'unprocessable',
  'The Idempotency-Key was used before',
);

const answerSchema = z.object({
  status: z.int(),
  body: z.unknown(),
  location: z.string().optional(),
});
type Answer = z.infer<typeof answerSchema>;

/** A request that never reached its use case, or that may succeed by waiting, is not remembered. */
const FORGOTTEN = new Set(['invalid', 'rate_limited', 'unavailable']);
/** A request that has left no answer for this long died with its process. */
const ABANDONED_AFTER = 5 * MINUTE;

/**
 * Runs a POST that has an `Idempotency-Key` in one transaction with the record of its answer, so
 * the two exist together or not at all. A simultaneous repeat waits on that record's key.
 */
@Injectable()
export class IdempotencyInterceptor implements NestInterceptor {
  constructor(
    private readonly routes: RoutesService,
    private readonly box: SecretBoxService,
    private readonly clock: Clock,
    private readonly providers: ModuleRef,
  ) {}

  intercept(execution: ExecutionContext, next: CallHandler): Observable<unknown> {
    const request = execution.switchToHttp().getRequest<FastifyRequest>();
    const key = request.headers['idempotency-key'];
    const ctx = requestContexts.get(request);
    if (request.method !== 'POST' || key === undefined || !ctx) return next.handle();
    if (this.routes.of(execution.getHandler()).access === 'public') return next.handle();

    if (typeof key !== 'string' || !/^[\x20-\x7e]{1,255}$/.test(key)) {
      throw invalidRequest('Idempotency-Key: must be 1 to 255 printable ASCII characters');
    }
    const reply = execution.switchToHttp().getResponse<FastifyReply>();
    const { ownTransactions = false, beforeTransaction } = this.routes.of(execution.getHandler());
    const answer = ownTransactions
      ? this.onceInSteps(ctx, key, reply, next)
      : this.prepare(ctx, beforeTransaction).then(() => this.once(ctx, key, reply, next));
    return from(answer.then((given) => send(reply, given)));
  }

  private async prepare(
    ctx: RequestContext,
    provider: OperationSpec['beforeTransaction'],
  ): Promise<void> {
    if (provider && 'guildId' in ctx)
      await this.providers.get(provider, { strict: false }).prepare(ctx);
  }

  private once(
    ctx: RequestContext,
    key: string,
    reply: FastifyReply,
    next: CallHandler,
  ): Promise<Answer> {
    return inTransaction(ctx, async (tx) => {
      const { answer } = await this.claim(tx, key, reply);
      if (answer) return answer;
      requestContexts.set(reply.request, tx);
      const given = await answerOf(
        reply,
        attempt(tx, () => lastValueFrom<unknown>(next.handle())),
      );
      return this.remember(tx, key, given);
    });
  }

  /** The record is committed first, so a simultaneous repeat is told to come back. */
  private async onceInSteps(
    ctx: RequestContext,
    key: string,
    reply: FastifyReply,
    next: CallHandler,
  ): Promise<Answer> {
    const { answer, isNew } = await this.claim(ctx, key, reply);
    if (answer) return answer;
    const where = placeOf(ctx, key);
    const abandoned = {
      ...where,
      answer: null,
      createdAt: { $lt: this.clock.after(-ABANDONED_AFTER) },
    };
    if (
      !isNew &&
      !(await ctx.db.em.nativeUpdate(IdempotencyKey, abandoned, { createdAt: this.clock.now() }))
    )
      throw unavailable('A request with this Idempotency-Key is still under way.');

    const given = await answerOf(reply, lastValueFrom<unknown>(next.handle())).catch(
      async (error: unknown) => {
        await ctx.db.em.nativeDelete(IdempotencyKey, where);
        throw error;
      },
    );
    return this.remember(ctx, key, given);
  }

  private async claim(
    ctx: RequestContext,
    key: string,
    reply: FastifyReply,
  ): Promise<{ isNew: boolean; answer?: Answer }> {
    const fingerprint = fingerprintOf(reply.request, ctx.actor.scopes);
    const { guildId, owner } = placeOf(ctx, key);
    const record = await ctx.db.one(sql<{
      fingerprint: string;
      answer: string | null;
      isNew: boolean;
    }>`
      insert into idempotency_keys (guild_id, owner, key, fingerprint, created_at)
      values (${guildId}, ${owner}, ${key}, ${fingerprint}, ${this.clock.now()})
      on conflict (guild_id, owner, key) do update set key = excluded.key
      returning fingerprint, answer, xmax = 0 as is_new`);

    if (record.fingerprint !== fingerprint) {
      throw keyReused('This key was used for another request. Give each request its own key.');
    }
    if (!record.answer) return { isNew: record.isNew };
    reply.header('idempotent-replayed', 'true');
    return { isNew: false, answer: answerSchema.parse(JSON.parse(this.box.open(record.answer))) };
  }

  private async remember(ctx: RequestContext, key: string, answer: Answer): Promise<Answer> {
    await ctx.db.em.nativeUpdate(IdempotencyKey, placeOf(ctx, key), {
      answer: this.box.seal(JSON.stringify(answer)),
    });
    return answer;
  }
}

function placeOf(ctx: RequestContext, key: string) {
  return 'guildId' in ctx
    ? { guildId: ctx.guildId, owner: '', key }
    : { guildId: NO_GUILD, owner: `${ctx.actor.type}:${ctx.actor.id ?? ''}`, key };
}

async function answerOf(reply: FastifyReply, handling: Promise<unknown>): Promise<Answer> {
  try {
    const body = await handling;
    return { status: reply.statusCode, body, location: reply.getHeader('location')?.toString() };
  } catch (error) {
    if (!(error instanceof Refusal) || FORGOTTEN.has(error.type.kind)) throw error;
    const problem = problemOf(error);
    return { status: problem.status, body: problem };
  }
}

function send(reply: FastifyReply, { status, body, location }: Answer): unknown {
  reply.status(status);
  if (status >= 400) reply.type(PROBLEM_TYPE);
  if (location) reply.header('location', location);
  return body;
}

/**
 * The order of a JSON object's keys is no part of a request. The caller's scopes are, since an
 * answer can hold a secret that a weaker key must not get by repeating the request.
 */
function fingerprintOf({ url, body }: FastifyRequest, scopes: readonly string[] = []): string {
  const content = Buffer.isBuffer(body) ? body : JSON.stringify(body ?? {}, withSortedKeys);
  return createHash('sha256')
    .update(`${url} ${scopes.toSorted().join()}\n`)
    .update(content)
    .digest('hex');
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
