import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { requestContexts, specOf } from './operation.js';

/** Holds a route to its `limit`, before its upload is read or its transaction begins. */
@Injectable()
export class LimitInterceptor implements NestInterceptor {
  intercept(execution: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { limit, produces } = specOf(execution.getHandler()) ?? {};
    if (!limit) return next.handle();
    const ctx = requestContexts.get(execution.switchToHttp().getRequest<FastifyRequest>());
    if (!ctx || !('guildId' in ctx)) throw new Error("Only a guild's route can have a limit.");
    const work = () => lastValueFrom<unknown>(next.handle());
    if (!produces) return from(limit.run(ctx.guildId, work));
    // A file stays in memory until it is read, so unread ones must count.
    const { raw } = execution.switchToHttp().getResponse<FastifyReply>();
    return from(limit.runAndSend(ctx.guildId, raw, work));
  }
}
