import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../database/tables.js';

export const Problem = defineEntity({
  name: 'Problem',
  ...tenantTable('problems'),
  properties: {
    guildId: column.id().primary(),
    key: p.text().primary(),
    code: p.text(),
    message: p.text(),
    fix: p.text(),
    occurrences: p.integer(),
    firstSeenAt: column.instant(),
    lastSeenAt: column.instant(),
  },
});

export type Problem = InferEntity<typeof Problem>;
