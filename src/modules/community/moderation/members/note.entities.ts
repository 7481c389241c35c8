import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../../platform/index.js';

export const Note = defineEntity({
  name: 'ModerationNote',
  ...tenantTable('moderation_notes'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    userId: column.id(),
    /** The moderator, if a member wrote it. */
    authorId: column.id().nullable(),
    text: p.text(),
    createdAt: column.instant(),
  },
  indexes: [{ properties: ['guildId', 'userId', 'id'] }],
});
export type Note = InferEntity<typeof Note>;
