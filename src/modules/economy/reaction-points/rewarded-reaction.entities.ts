import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../platform/index.js';

export const RewardedReaction = defineEntity({
  name: 'RewardedReaction',
  ...tenantTable('rewarded_reactions'),
  properties: {
    guildId: column.id().primary(),
    messageId: column.id().primary(),
    userId: column.id().primary(),
    amount: column.amount(),
    isPaid: p.boolean(),
    createdAt: column.instant().index(),
  },
  indexes: [{ name: 'rewarded_reactions_unpaid', properties: ['guildId'], where: 'not is_paid' }],
});
