import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../database/tables.js';

/** State of an interaction that is too long for a custom id. */
export const Draft = defineEntity({
  name: 'Draft',
  ...tenantTable('interaction_drafts'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    userId: column.id(),
    data: p.json<unknown>(),
    expiresAt: column.instant().index(),
  },
});

export const PlacedPanel = defineEntity({
  name: 'PlacedPanel',
  ...tenantTable('panels'),
  properties: {
    guildId: column.id().primary(),
    kind: p.text().primary(),
    key: p.text().primary(),
    channelId: column.id(),
    messageId: column.id().nullable(),
    /** Of what the message shows, so that an unchanged panel is not edited. */
    digest: p.text().nullable(),
    /** Its subject is over, so a deleted message stays deleted. */
    isRetired: p.boolean().default(false),
    /** How often someone has deleted it, each time within an hour of the last. */
    deletions: p.integer().default(0),
    deletedAt: column.instant().nullable(),
  },
});
export type PlacedPanel = InferEntity<typeof PlacedPanel>;
