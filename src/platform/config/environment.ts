import { z } from 'zod';
import { StartError } from '../errors.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Reads variables by a schema. An empty variable counts as unset; no value is ever echoed. */
export function readEnvironment<T>(environment: Environment, schema: z.ZodType<T>): T {
  const given = Object.entries(environment).filter(([, value]) => value?.trim());
  const result = schema.safeParse(Object.fromEntries(given));
  if (result.success) return result.data;

  const [issue] = result.error.issues;
  throw new StartError(`${String(issue?.path[0])} ${issue?.message ?? 'is not valid'}.`);
}

export function wholeNumberVariable(min: number, max: number) {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number(error).int(error).min(min, error).max(max, error);
}

export const httpUrlVariable = z
  .url({ protocol: /^https?$/, error: 'must be an http:// or https:// address' })
  .transform((url) => url.replace(/\/+$/, ''));

export function choiceVariable<const T extends readonly string[]>(choices: T) {
  return z.enum(choices, `must be one of ${choices.join(', ')}`);
}
