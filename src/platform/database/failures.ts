/** PostgreSQL's SQLSTATE, or Node's code for a network failure. */
export function failureCode(error: unknown): string | undefined {
  if (!(error instanceof Error) || !('code' in error)) return undefined;
  return typeof error.code === 'string' ? error.code : undefined;
}

const FOREIGN_KEY_VIOLATION = '23503';

/** Whether an insert failed because its parent row was deleted after it was read. */
export function isParentGone(error: unknown): boolean {
  return failureCode(error) === FOREIGN_KEY_VIOLATION;
}

const TRANSIENT_CODE = /^(08|40|53|55|57|58|25006|25P03|E[A-Z_]+$)/;
const LOST_CONNECTION = /connection (terminated|error)|not queryable|timeout exceeded when trying/i;

/** Whether the same work may succeed later: the server was away, busy, full or deadlocked. */
export function isTransient(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const code = failureCode(error);
  if (code && !code.startsWith('ERR_')) return TRANSIENT_CODE.test(code);
  return LOST_CONNECTION.test(error.message);
}
