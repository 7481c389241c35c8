import { z } from 'zod';
import { ACTOR_TYPES } from '../tenancy/context.js';
import { id } from '../values/ids.js';

export const actorSchema = z
  .object({ type: z.enum(ACTOR_TYPES), id: id.nullable() })
  .meta({ id: 'Actor' });

/** For a POST that takes no input. The body may be `{}` or left out. */
export const emptyBody = z.strictObject({}).default({});

export const problemSchema = z
  .looseObject({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    code: z.string().meta({ description: 'Stable: branch on this, not on the wording.' }),
    errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
  })
  .meta({ id: 'Problem', description: 'An RFC 9457 problem.' });
