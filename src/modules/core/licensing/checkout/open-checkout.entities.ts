import { defineEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../../platform/index.js';

/** A session of Stripe's Checkout that its buyer may still pay. */
export const OpenCheckout = defineEntity({
  name: 'OpenCheckout',
  ...systemTable('open_checkouts'),
  properties: {
    sessionId: p.text().primary(),
    guildId: column.id(),
    userId: column.id(),
    /** Of the session's parameters. */
    orderHash: p.text(),
    createdAt: column.instant(),
  },
  indexes: [{ properties: ['guildId', 'userId'] }],
});
