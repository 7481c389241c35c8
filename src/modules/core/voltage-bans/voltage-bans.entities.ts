import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const VoltageBan = defineEntity({
  name: 'VoltageBan',
  ...tenantTable('voltage_bans'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    userId: column.id(),
    reason: p.text(),
    /** Placed by the tag scan, which alone lifts it again by itself. */
    isAutomatic: p.boolean(),
    /** The admin, if a member did it. */
    placedBy: column.id().nullable(),
    placedAt: column.instant(),
    liftedBy: column.id().nullable(),
    liftedAt: column.instant().nullable(),
    liftReason: p.text().nullable(),
  },
  uniques: [
    { name: 'voltage_bans_active', properties: ['guildId', 'userId'], where: 'lifted_at is null' },
  ],
  checks: [
    check.that(
      'lift_has_time',
      `lifted_at is not null or (lifted_by is null and lift_reason is null)`,
    ),
  ],
});

export type VoltageBan = InferEntity<typeof VoltageBan>;
