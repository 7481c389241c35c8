import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../database/tables.js';

/** What a member had used of a limit when their data was erased. */
export const UsedLimit = defineEntity({
  name: 'UsedLimit',
  ...tenantTable('used_limits'),
  properties: {
    guildId: column.id().primary(),
    limitName: p.text().primary(),
    /** A keyed hash of the guild's and the member's id. */
    memberHash: p.text().primary(),
    /** The item, form or message that the limit is for, or 0. */
    subjectId: column.id().primary(),
    amount: p.integer(),
    expiresAt: column.instant().nullable(),
  },
});
