import { RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { z } from 'zod';
import { compareIds } from '../../../platform/index.js';
import { found, readBody } from '../api-error.js';
import type { DiscordSimulator } from '../simulator.js';

const listQuery = z.strictObject({
  limit: z.coerce.number().int().min(1).max(100).default(100),
  after: z.string().default('0'),
  exclude_ended: z.stringbool().default(false),
});

export function storeRoutes({ rest, store, clock }: DiscordSimulator): void {
  const existing = () => [...store.entitlements.values()].filter(({ deleted }) => !deleted);

  rest.on('GET /applications/:application/skus', () => [...store.skus.values()]);

  rest.on('GET /applications/:application/entitlements', ({ query }) => {
    const { limit, after, exclude_ended } = readBody(listQuery, Object.fromEntries(query));
    return existing()
      .filter(({ id }) => compareIds(id, after) > 0)
      .filter(({ ends_at }) => !exclude_ended || !ends_at || new Date(ends_at) > clock.now())
      .sort((a, b) => compareIds(a.id, b.id))
      .slice(0, limit);
  });

  rest.on('GET /applications/:application/entitlements/:entitlement', ({ param }) =>
    found(
      existing().find(({ id }) => id === param('entitlement')),
      Code.UnknownEntitlement,
      'Entitlement',
    ),
  );
}
