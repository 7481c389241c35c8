import { defineEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../../platform/index.js';

export const BillingEvent = defineEntity({
  name: 'BillingEvent',
  ...systemTable('billing_events'),
  properties: {
    provider: p.text().primary(),
    id: p.text().primary(),
    type: p.text(),
    /** Encrypted, since it can hold a buyer's name and address. */
    body: p.text(),
    receivedAt: column.instant().index(),
  },
});
