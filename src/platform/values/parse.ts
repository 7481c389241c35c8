import type { z } from 'zod';
import { invalidRequest, type Refusal } from '../errors.js';
import { storable, truncate } from './text.js';

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

const MAX_ISSUES = 10;

export function refuseIssues(issues: readonly Issue[], subject = 'input'): Refusal {
  const errors = issues.slice(0, MAX_ISSUES).map((issue) => {
    const path = issue.path?.map((part) => String(typeof part === 'object' ? part.key : part));
    return {
      field: truncate(storable(path?.length ? path.join('.') : subject), 100),
      message: truncate(storable(issue.message), 300),
    };
  });
  const detail = errors.map(({ field, message }) => `${field}: ${message}`).join('; ');
  return invalidRequest(detail, { errors });
}

/** Parses a person's input, or refuses it by naming each field at fault. */
export function parseInput<T>(schema: z.ZodType<T>, value: unknown, subject?: string): T {
  const result = schema.safeParse(value);
  if (!result.success) throw refuseIssues(result.error.issues, subject);
  return result.data;
}
