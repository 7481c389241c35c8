import { z } from 'zod';
import { defineEvent, id } from '../../../platform/index.js';

export const memberErased = defineEvent({
  type: 'member.erased',
  summary: "A member's data was erased",
  description: 'Erase your own copies of it too.',
  data: z.object({ user_id: id }),
});
