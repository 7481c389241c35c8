import type { Problem } from './generated/types.js';

function isProblem(body: unknown): body is Problem {
  return typeof body === 'object' && body !== null && 'code' in body && 'detail' in body;
}

/** The API answered with an error. */
export class GalvanError extends Error {
  override readonly name = 'GalvanError';
  readonly status: number;
  /** Stable, so branch on it. `http_error` when the answer was no problem, as from a proxy. */
  readonly code: string;
  readonly problem: Problem | undefined;
  /** Names the request in the operator's logs. */
  readonly requestId: string | null;

  constructor(
    response: Response,
    readonly body: unknown,
  ) {
    const problem = isProblem(body) ? body : undefined;
    super(problem?.detail ?? `The server answered ${response.status}.`);
    this.status = response.status;
    this.code = problem?.code ?? 'http_error';
    this.problem = problem;
    this.requestId = response.headers.get('x-request-id');
  }
}
