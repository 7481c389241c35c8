import { z } from 'zod';
import { defineEvent, id } from '../../../platform/index.js';

const data = z.object({
  ban_id: id,
  user_id: id,
  reason: z.string().nullable(),
  automatic: z.boolean().meta({ description: 'Whether the tag scan placed the ban.' }),
});

export const banPlaced = defineEvent({
  type: 'ban.placed',
  summary: 'A voltage ban was placed',
  data,
});
export const banLifted = defineEvent({
  type: 'ban.lifted',
  summary: 'A voltage ban was lifted',
  data,
});
