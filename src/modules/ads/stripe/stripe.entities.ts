import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../platform/index.js';

/** A payment through Checkout, and the credit that it stands for now. */
export const Purchase = defineEntity({
  name: 'AdPurchase',
  ...systemTable('ad_purchases'),
  properties: {
    paymentIntentId: p.text().primary(),
    advertiserId: column.id(),
    credited: column.count(),
    /** The one posting that holds that credit. */
    postingId: column.id().nullable(),
    version: p.integer(),
    createdAt: column.instant(),
  },
});

export const PAYOUT_STATUSES = ['pending', 'paid', 'failed'] as const;

export const Payout = defineEntity({
  name: 'AdPayout',
  ...systemTable('ad_payouts'),
  properties: {
    id: column.id().primary(),
    publisherId: column.id(),
    amount: column.count(),
    /** Fixed here, since a retry must send Stripe the very same request. */
    destination: p.text(),
    status: p.text().$type<(typeof PAYOUT_STATUSES)[number]>(),
    transferId: p.text().nullable(),
    failureCode: p.text().nullable(),
    createdAt: column.instant(),
  },
  indexes: [{ properties: ['publisherId', 'id'] }],
});
export type Payout = InferEntity<typeof Payout>;
