import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { requestContexts, specOf } from './operation.js';

/** Holds a route to its `limit`, before its upload is read or its transaction begins. */
export class LimitInterceptor implements NestInterceptor {
  intercept(execution: ExecutionContext, next: CallHandler): Observable<unknown> {
    const limit = specOf(execution.getHandler())?.limit;
    if (!limit) return next.handle();
    const ctx = requestContexts.get(execution.switchToHttp().getRequest<FastifyRequest>());
    if (!ctx || !('guildId' in ctx)) throw new Error("Only a guild's route can have a limit.");
    return from(limit.run(ctx.guildId, () => lastValueFrom<unknown>(next.handle())));
  }
}
