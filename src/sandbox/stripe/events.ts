import { z } from 'zod';
import type { Account } from './account.js';
import { pageOf } from './api.js';

const filter = z.object({
  types: z.array(z.string()).max(20).optional(),
  created: z.object({ gte: z.coerce.number() }).default({ gte: 0 }),
});

/** Every event can be listed, whether or not its webhook arrived. */
export function eventRoutes({ api, webhooks }: Account): void {
  api.on('GET /v1/events', (call) => {
    const { types, created } = filter.parse(call.params);
    const events = webhooks.events.filter(
      (event) => event.created >= created.gte && (types?.includes(event.type) ?? true),
    );
    return pageOf(events, call);
  });
}
