import { z } from 'zod';
import { invalidRequest, parseInput, storable, text, truncate } from '../../../platform/index.js';

const MAX_FIELDS = 5;

export const fieldSchema = z.strictObject({
  key: z
    .string()
    .regex(
      /^[\p{L}\p{N}][\p{L}\p{N}_ -]{0,29}$/u,
      'must be 1 to 30 letters, digits, spaces, dashes or underscores',
    ),
  label: text(45).trim().min(1, 'must not be empty'),
  required: z.boolean().default(true),
  multiline: z.boolean().default(false),
});
export type Field = z.infer<typeof fieldSchema>;

export interface Answer {
  readonly key: string;
  readonly label: string;
  readonly value: string;
}

export const fieldList = z
  .array(fieldSchema)
  .min(1, 'must have a field')
  .max(MAX_FIELDS, `must have at most ${MAX_FIELDS} fields, which is what Discord shows`)
  .refine(
    (fields) => new Set(fields.map(({ key }) => key)).size === fields.length,
    'must use each key once',
  );

/** `name:Full name|why+:Why you?|site?:Website`. A `+` makes a field long, and a `?` optional. */
export const typedFields = z
  .string()
  .transform((typed, context): z.input<typeof fieldList> =>
    typed
      .split('|')
      .filter((part) => part.trim())
      .flatMap((part) => {
        const [, key, marks = '', label] = /^([^:?+]*)(?:([?+]+)\s*)?:(.*)$/s.exec(part) ?? [];
        if (key !== undefined && label !== undefined)
          return {
            key: key.trim(),
            label,
            required: !marks.includes('?'),
            multiline: marks.includes('+'),
          };
        context.addIssue(`"${truncate(part.trim(), 40)}" must be written as key:Label`);
        return [];
      }),
  )
  .pipe(fieldList);

export function maxLengthOf({ multiline }: Field): number {
  return multiline ? 1000 : 300;
}

/** Refuses by naming the field at fault. */
export function readAnswers(
  fields: readonly Field[],
  typed: Readonly<Record<string, string>>,
): Answer[] {
  const given = new Map(Object.entries(typed));
  const stray = [...given.keys()].find((name) => !fields.some(({ key }) => key === name));
  if (stray !== undefined)
    throw invalidRequest(`answers: the form has no field ${storable(stray)}`);
  return fields.map((field) => {
    const { key, label, required } = field;
    return {
      key,
      label,
      value: parseInput(
        text(maxLengthOf(field), required ? 1 : 0),
        given.get(key)?.trim() ?? '',
        label,
      ),
    };
  });
}
