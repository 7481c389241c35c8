import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { FaultsService } from '../observability/faults.service.js';
import { asRefusal, type ProblemBody, problemOf, sendProblem } from './problem.js';

/** Turns every error into an RFC 9457 problem. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly faults: FaultsService) {}

  catch(error: unknown, host: ArgumentsHost): void {
    this.send(error, host.switchToHttp().getResponse<FastifyReply>());
  }

  send(error: unknown, reply: FastifyReply): void {
    const refusal = asRefusal(error);
    const problem = refusal ? problemOf(refusal) : this.internalError(error, reply);
    if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
    const wait = refusal?.extra.retry_after;
    if (typeof wait === 'number') reply.header('retry-after', wait);
    sendProblem(reply, problem);
  }

  private internalError(error: unknown, { request }: FastifyReply): ProblemBody {
    const during = `${request.method} ${request.routeOptions.url ?? ''}`;
    const reference = this.faults.report(error, during, { requestId: request.id });
    return {
      type: 'urn:galvan:problem:internal_error',
      title: 'Something went wrong',
      status: 500,
      detail: `The error was logged under the reference ${reference}.`,
      code: 'internal_error',
    };
  }
}
