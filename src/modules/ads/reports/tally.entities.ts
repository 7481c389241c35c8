import { defineEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../platform/index.js';

/** One day of one campaign on one bot. It is written with each charge, and outlives the views. */
export const Tally = defineEntity({
  name: 'AdTally',
  ...systemTable('ad_tallies'),
  properties: {
    campaignId: column.id().primary(),
    day: p.integer().primary().autoincrement(false),
    publisherId: column.id().primary(),
    botId: p.text().primary(),
    advertiserId: column.id(),
    views: p.integer(),
    clicks: p.integer(),
    charges: p.integer(),
    spent: column.count(),
    earned: column.count(),
  },
  indexes: [{ properties: ['advertiserId', 'day'] }, { properties: ['publisherId', 'day'] }],
});
