import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../database/tables.js';
import type { Need } from '../discord/obstacles/obstacle.js';

export const Problem = defineEntity({
  name: 'Problem',
  ...tenantTable('problems'),
  properties: {
    guildId: column.id().primary(),
    key: p.text().primary(),
    code: p.text(),
    message: p.text(),
    fix: p.text(),
    /** Sentences that say what was lost or held up. */
    effects: p.array().columnType('text[]').defaultRaw(`'{}'`),
    /** What the bot must be able to do for the problem to clear itself. */
    need: p.json<Need>().nullable(),
    occurrences: p.integer(),
    firstSeenAt: column.instant(),
    lastSeenAt: column.instant(),
  },
});

export type Problem = InferEntity<typeof Problem>;
