import { RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import type { z } from 'zod';

/** An error as Discord's REST API answers it. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly code: number,
    message: string,
    readonly errors?: object,
  ) {
    super(message);
  }
}

/** A request that no correct client sends. It is answered as Discord would, and fails the test. */
export class Malformed extends ApiError {
  constructor(detail: string, code: number = Code.InvalidFormBodyOrContentType) {
    super(400, code, `Invalid Form Body: ${detail}`, {
      _errors: [{ code: 'INVALID', message: detail }],
    });
  }
}

export function found<T>(value: T | undefined, code: Code, noun: string): T {
  if (value === undefined) throw new ApiError(404, code, `Unknown ${noun}`);
  return value;
}

export function missingAccess(): ApiError {
  return new ApiError(403, Code.MissingAccess, 'Missing Access');
}

export function missingPermissions(): ApiError {
  return new ApiError(403, Code.MissingPermissions, 'Missing Permissions');
}

export function wrongType(): ApiError {
  return new ApiError(400, Code.CannotExecuteActionOnThisChannelType, 'Wrong channel type');
}

/** A value that is refused for a reason that the client could not know. It is no violation. */
export function invalidField(field: string, code: string, message: string): ApiError {
  return new ApiError(400, Code.InvalidFormBodyOrContentType, 'Invalid Form Body', {
    [field]: { _errors: [{ code, message }] },
  });
}

export function readBody<T>(schema: z.ZodType<T>, body: unknown): T {
  const result = schema.safeParse(body);
  if (result.success) return result.data;
  throw new Malformed(
    result.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '),
  );
}

/** A limit within a route that its headers do not announce, such as the one on renaming a channel. */
export class Sublimited extends Error {
  constructor(readonly waitMs: number) {
    super('You are being rate limited.');
  }
}
