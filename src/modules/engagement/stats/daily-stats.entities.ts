import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../platform/index.js';

export const DailyStats = defineEntity({
  name: 'DailyStats',
  ...tenantTable('daily_stats'),
  properties: {
    guildId: column.id().primary(),
    /** In the guild's time zone as it was then. */
    day: p.date().primary(),
    messages: p.integer().default(0),
    joins: p.integer().default(0),
    leaves: p.integer().default(0),
    /** The day's last count. */
    members: p.integer().nullable(),
    /** The day's highest count. */
    online: p.integer().nullable(),
  },
});
