import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const Reset = defineEntity({
  name: 'Reset',
  ...tenantTable('point_resets'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    /** None if every wallet was empty already. */
    postingId: column.id().nullable(),
    reason: p.text().nullable(),
    isAutomatic: p.boolean(),
    walletCount: p.integer(),
    total: column.amount(),
    createdBy: column.id().nullable(),
    createdAt: column.instant(),
    reversedAt: column.instant().nullable(),
  },
  checks: check.notNegative('wallet_count'),
});
export type Reset = InferEntity<typeof Reset>;

/** There while the automatic reset is on. */
export const ScheduledReset = defineEntity({
  name: 'ScheduledReset',
  ...tenantTable('scheduled_resets'),
  properties: {
    guildId: column.id().primary(),
    /** The intervals count from this day. */
    anchorAt: column.instant(),
    dueAt: column.instant(),
  },
});
