import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../database/tables.js';

export const StoredEvent = defineEntity({
  name: 'StoredEvent',
  ...tenantTable('events'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    type: p.text(),
    data: p.json<unknown>(),
    /** Its place in the feed. Given only after its commit, so none appears behind a cursor. */
    position: column.id().nullable(),
    createdAt: column.instant().index(),
  },
  indexes: [{ name: 'events_feed', properties: ['guildId', 'position', 'id'] }],
});

export type StoredEvent = InferEntity<typeof StoredEvent>;
