import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const Burst = defineEntity({
  name: 'Burst',
  ...tenantTable('reward_bursts'),
  properties: {
    guildId: column.id().primary(),
    /** Its ledger posting's id. */
    id: column.id().primary(),
    roleId: column.id(),
    /** For each member. */
    amount: column.amount(),
    reason: p.text(),
    memberCount: p.integer(),
    createdBy: column.id().nullable(),
    createdAt: column.instant(),
    reversedAt: column.instant().nullable(),
  },
  checks: [...check.positive('amount'), ...check.notNegative('member_count')],
});

export type Burst = InferEntity<typeof Burst>;
