import { defineEntity } from '@mikro-orm/core';
import { column, tenantTable } from '../../database/tables.js';

/** Discord may deliver an interaction twice. Only the delivery that writes this row runs it. */
export const InteractionReceipt = defineEntity({
  name: 'InteractionReceipt',
  ...tenantTable('interaction_receipts'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    createdAt: column.instant().index(),
  },
});
