import { z } from 'zod';
import { defineEvent, id } from '../../../platform/index.js';

export const testEvent = defineEvent({
  type: 'webhook.test',
  summary: 'Someone asked for a test',
  description: 'It goes to the one endpoint, whatever its filter.',
  data: z.object({ endpoint_id: id }),
});

/** Whether a filter of types, families such as `ban.*`, and `*` lets a type through. */
export function isWanted(filter: readonly string[], type: string): boolean {
  return filter.some(
    (wanted) =>
      wanted === '*' ||
      wanted === type ||
      (wanted.endsWith('.*') && type.startsWith(wanted.slice(0, -1))),
  );
}
