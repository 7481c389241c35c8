import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../platform/index.js';

/** An event is announced once in each status, however often Discord tells of it. */
export const EventNotice = defineEntity({
  name: 'EventNotice',
  ...tenantTable('scheduled_event_notices'),
  properties: {
    guildId: column.id().primary(),
    eventId: column.id().primary(),
    status: p.integer().primary().autoincrement(false),
    /** A recurring event keeps its id, and comes round with a new time. */
    startsAt: column.instant().primary(),
  },
});
