import { HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { isTransient } from '../database/failures.js';
import { isOutage } from '../discord/failures.js';
import {
  defineRefusal,
  invalidRequest,
  messageOf,
  notFound,
  Refusal,
  type RefusalKind,
} from '../errors.js';
import { storable, truncate } from '../values/text.js';
import { Blocked, discordRefused } from '../discord/obstacles/obstacle.js';

export const BODY_LIMIT_BYTES = 256 * 1024;
export const PROBLEM_TYPE = 'application/problem+json';

export const STATUS_OF: Record<RefusalKind, number> = {
  invalid: 400,
  unauthenticated: 401,
  unlicensed: 402,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  too_large: 413,
  unsupported: 415,
  unprocessable: 422,
  rate_limited: 429,
  unavailable: 503,
};

export const invalidJson = defineRefusal('invalid_json', 'invalid', 'The body is not valid JSON');
export const bodyTooLarge = defineRefusal('body_too_large', 'too_large', 'The body is too large');
export const unsupportedMediaType = defineRefusal(
  'unsupported_media_type',
  'unsupported',
  'The body has the wrong type',
);
export const unavailable = defineRefusal('unavailable', 'unavailable', 'Try again shortly');

export interface ProblemBody {
  readonly type: string;
  readonly title: string;
  readonly status: number;
  readonly detail: string;
  readonly code: string;
}

export function problemOf({ type, message, extra }: Refusal): ProblemBody {
  return {
    type: `urn:galvan:problem:${type.code}`,
    title: type.title,
    status: STATUS_OF[type.kind],
    detail: message,
    code: type.code,
    ...extra,
  };
}

export function sendProblem(reply: FastifyReply, problem: ProblemBody): void {
  const own = reply.request.routeOptions.config.ownErrors?.render(problem);
  if (own) reply.status(own.status).send(own.body);
  else reply.status(problem.status).type(PROBLEM_TYPE).send(problem);
}

function statusOf(error: unknown): unknown {
  if (error instanceof HttpException) return error.getStatus();
  const isFastify =
    error instanceof Error && 'code' in error && String(error.code).startsWith('FST_');
  return isFastify && 'statusCode' in error ? error.statusCode : undefined;
}

/** The refusal that an error amounts to, or nothing when it is Galvan's own fault. */
export function asRefusal(error: unknown): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (error instanceof Blocked) return discordRefused(error.message);
  const status = statusOf(error);
  const message = truncate(storable(messageOf(error)), 200);

  if (status === 404) return notFound('There is no such route. The routes are listed at /docs.');
  if (status === 413)
    return bodyTooLarge(`A JSON body may have ${BODY_LIMIT_BYTES / 1024} KiB at most.`);
  if (status === 415)
    return unsupportedMediaType('Send the header "Content-Type: application/json".');
  if (typeof status === 'number' && status < 500) {
    return /JSON/i.test(message) ? invalidJson(message) : invalidRequest(message);
  }
  if (isOutage(error)) return unavailable('Discord is not answering.');
  if (isTransient(error))
    return unavailable('The database is not answering. Retry with the same Idempotency-Key.');
  return undefined;
}
