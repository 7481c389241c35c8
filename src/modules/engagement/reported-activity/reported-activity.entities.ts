import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const OUTCOMES = ['earned', 'ruled_out', 'banned', 'opted_out', 'not_a_member'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** What came of a reported event. Its key makes a second report of that event earn nothing. */
export const ActivityReceipt = defineEntity({
  name: 'ActivityReceipt',
  ...tenantTable('activity_receipts'),
  properties: {
    guildId: column.id().primary(),
    source: p.text().primary(),
    eventId: p.text().primary(),
    /** Null for someone who opted out or was erased. */
    userId: column.id().nullable(),
    outcome: p.text().$type<Outcome>(),
    voltage: p.integer(),
    createdAt: column.instant().index(),
  },
  checks: [check.oneOf('outcome', OUTCOMES)],
});

export type ActivityReceipt = InferEntity<typeof ActivityReceipt>;
