import { defineEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../platform/index.js';
import type { TargetType } from '../campaigns/campaign.js';
import type { ViewState } from './view.js';

/** One ad handed to a bot, and all that came of it. The caps are counted from these rows. */
export const ViewRow = defineEntity({
  name: 'AdView',
  ...systemTable('ad_views'),
  properties: {
    id: column.id().primary(),
    publisherId: column.id(),
    /** Text, since the contract allows 20 digits. */
    botId: p.text(),
    eventId: p.text(),
    eventType: p.text().nullable(),
    userId: column.id(),
    sourceGuildId: column.id(),
    channelId: column.id().nullable(),
    messageId: p.text().nullable(),
    /** A campaign's id or a house ad's. */
    campaignId: column.id(),
    advertiserId: column.id(),
    targetType: p.text().$type<TargetType>(),
    targetGuildId: column.id().nullable(),
    staySeconds: p.integer().nullable(),
    price: column.count(),
    sharePercent: p.integer(),
    state: p.text().$type<ViewState>(),
    servedAt: column.instant().index(),
    confirmedAt: column.instant().nullable(),
    clickedAt: column.instant().nullable(),
    joinedAt: column.instant().nullable(),
    leftAt: column.instant().nullable(),
    chargedAt: column.instant().nullable(),
    postingId: column.id().nullable(),
  },
  indexes: [
    { name: 'ad_views_user', properties: ['userId', 'publisherId', 'servedAt'] },
    { name: 'ad_views_guild', properties: ['publisherId', 'sourceGuildId', 'servedAt'] },
  ],
  uniques: [
    {
      name: 'ad_views_event',
      properties: ['publisherId', 'botId', 'eventId'],
      where: 'confirmed_at is not null',
    },
  ],
});
