import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../platform/index.js';

export const QueueEntry = defineEntity({
  name: 'QueueEntry',
  ...tenantTable('voice_queue_entries'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    /** Gives the order. */
    id: column.id(),
    topic: p.text().nullable(),
    joinedAt: column.instant(),
    expiresAt: column.instant(),
    /** While one of the staff is moving the member, nobody else is given them. */
    heldUntil: column.instant().nullable(),
  },
});
export type QueueEntry = InferEntity<typeof QueueEntry>;
