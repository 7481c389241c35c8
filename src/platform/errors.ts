/** Why a request was turned down. Each edge translates the kind: HTTP into a status, say. */
export type RefusalKind =
  | 'invalid'
  | 'unauthenticated'
  | 'unlicensed'
  | 'forbidden'
  | 'not_found'
  | 'conflict'
  | 'too_large'
  | 'unsupported'
  | 'unprocessable'
  | 'rate_limited'
  | 'unavailable';

export interface RefusalType {
  (detail: string, extra?: Record<string, unknown>): Refusal;
  readonly code: string;
  readonly kind: RefusalKind;
  readonly title: string;
}

/** An expected "no", with a stable code and a message written for the person who asked. */
export class Refusal extends Error {
  constructor(
    readonly type: RefusalType,
    detail: string,
    readonly extra: Record<string, unknown> = {},
  ) {
    super(detail);
    this.name = 'Refusal';
  }

  get code(): string {
    return this.type.code;
  }
}

export function defineRefusal(code: string, kind: RefusalKind, title: string): RefusalType {
  const type: RefusalType = Object.assign(
    (detail: string, extra?: Record<string, unknown>) => new Refusal(type, detail, extra),
    { code, kind, title },
  );
  return type;
}

export function isRefusal(error: unknown, type: RefusalType): error is Refusal {
  return error instanceof Refusal && error.type === type;
}

/** Stops the start. The command prints the message as one line, without a stack. */
export class StartError extends Error {}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

export const invalidRequest = defineRefusal(
  'invalid_request',
  'invalid',
  'That input is not valid',
);
export const notFound = defineRefusal('not_found', 'not_found', 'Not found');
export const forbidden = defineRefusal('forbidden', 'forbidden', 'Not allowed');
