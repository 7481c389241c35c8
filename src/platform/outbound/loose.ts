import { z } from 'zod';
import { storable, truncate } from '../values/text.js';

/** Discord takes no longer address on a button. */
const MAX_LINK = 512;

function maybe<Value>(schema: z.ZodType<Value>) {
  return schema.optional().catch(undefined);
}

function name(max = 200) {
  return z
    .string()
    .transform((value) => truncate(storable(value).trim(), max))
    .pipe(z.string().min(1));
}

/**
 * Parts of an outside service's reply. One that is missing, null, empty or malformed reads as
 * `undefined`, so an odd detail costs a line of the answer and not the whole of it.
 */
export const loose = {
  maybe,
  /** Text that must be there. */
  name,
  text: (max?: number) => maybe(name(max)),
  number: maybe(z.number()),
  link: maybe(z.url({ protocol: /^https?$/, normalize: true }).max(MAX_LINK)),
  /** Leaves out the malformed items. A list of nothing else is itself malformed. */
  list: <Item>(item: z.ZodType<Item>) =>
    z
      .array(maybe(item))
      .refine((items) => items.length === 0 || items.some((one) => one !== undefined))
      .transform((items) => items.filter((one) => one !== undefined)),
};
