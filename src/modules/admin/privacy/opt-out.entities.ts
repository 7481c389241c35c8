import { defineEntity } from '@mikro-orm/core';
import { column, tenantTable } from '../../../platform/index.js';

/** A member whose activity is not recorded. */
export const OptOut = defineEntity({
  name: 'TrackingOptOut',
  ...tenantTable('tracking_opt_outs'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    createdAt: column.instant(),
  },
});
