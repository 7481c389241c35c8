import { randomBytes } from 'node:crypto';
import { Endpoint } from '../../modules/admin/webhooks/webhooks.entities.js';
import { Clock, newId, SecretBoxService } from '../../platform/index.js';
import type { Seed } from './stage.js';

/** Stored directly and switched off, since the sandbox looks up and calls no outside address. */
export const seed: Seed = async ({ app, ctx }) => {
  await ctx.db.em.insert(Endpoint, {
    guildId: ctx.guildId,
    id: newId(),
    url: 'https://arcade.example/hooks/galvan',
    description: "Updates the website's hall of fame",
    eventTypes: ['cycle.closed', 'level.reached'],
    secret: app.get(SecretBoxService).seal(`whsec_${randomBytes(32).toString('base64')}`),
    disabledReason: 'manual',
    createdAt: app.get(Clock).now(),
  });
};
