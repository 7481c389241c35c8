import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, systemTable } from '../../../platform/index.js';
import type { StripeMode } from '../../core/licensing/index.js';
import { Publisher } from '../accounts/accounts.entities.js';

export const CONTESTS = ['dispute', 'inquiry', 'fraud_warning'] as const;
/** Why it is open whether a payment stays. */
export type Contest = (typeof CONTESTS)[number];

/** Empty on a row from before modes were stored, until Stripe has been asked. */
const mode = () => p.text().$type<StripeMode>().nullable();

/** A payment through Checkout, and the credit that it stands for now. */
export const Purchase = defineEntity({
  name: 'AdPurchase',
  ...systemTable('ad_purchases'),
  properties: {
    paymentIntentId: p.text().primary(),
    advertiserId: column.id().index(),
    mode: mode(),
    credited: column.count(),
    /** The credit that comes back if the open disputes are won. */
    disputed: column.count().default(0),
    contest: p.text().$type<Contest>().nullable(),
    /** When it was last contested or partly taken back. Only such payments withhold earnings. */
    flaggedAt: column.instant().nullable(),
    /** New each time, so that a release names the trouble that the operator saw. */
    flagId: column.id().nullable().unique(),
    /** When the operator chose to pay its earnings all the same. */
    releasedAt: column.instant().nullable(),
    /** When a test purchase met a live key. It counts for nothing from then on. */
    removedAt: column.instant().nullable(),
    /** What it funded, as far as that has been taken out of the platform's figure since. */
    removedSpending: column.count().default(0),
    needsRecount: p.boolean().default(false),
    /** The one posting that holds that credit. */
    postingId: column.id().nullable(),
    version: p.integer(),
    createdAt: column.instant(),
  },
  checks: [
    check.oneOf('mode', ['test', 'live']),
    check.oneOf('contest', CONTESTS),
    { name: 'ad_purchases_amounts', expression: 'credited >= 0 and disputed >= 0' },
  ],
});
export type Purchase = InferEntity<typeof Purchase>;

/** What one publisher earned on one day from one flagged payment, and has not been paid. */
export const WithheldEarnings = defineEntity({
  name: 'AdWithheldEarnings',
  ...systemTable('ad_withheld_earnings'),
  properties: {
    purchase: () => p.manyToOne(Purchase).primary().mapToPk().fieldName('payment_intent_id'),
    publisher: () => p.manyToOne(Publisher).primary().mapToPk().index(),
    day: p.integer().primary().autoincrement(false),
    frozen: column.count(),
    cancelled: column.count(),
    /** These two, and what has been set free since the publisher's last payout. */
    unpaid: column.count(),
    /** What was withheld when the publisher's latest payout began, and so is no part of it. */
    leftOut: column.count().default(0),
  },
  checks: [
    {
      name: 'ad_withheld_earnings_amounts',
      expression: 'frozen >= 0 and cancelled >= 0 and unpaid >= frozen + cancelled',
    },
  ],
});

export const PAYOUT_STATUSES = ['pending', 'paid', 'failed'] as const;

export const Payout = defineEntity({
  name: 'AdPayout',
  ...systemTable('ad_payouts'),
  properties: {
    id: column.id().primary(),
    publisherId: column.id(),
    mode: mode(),
    amount: column.count(),
    /** It pays the earnings of the days before this one. Empty on a row from before that was stored. */
    firstHeldDay: p.integer().nullable(),
    /** Fixed here, since a retry must send Stripe the very same request. */
    destination: p.text(),
    status: p.text().$type<(typeof PAYOUT_STATUSES)[number]>(),
    /** False only while it is certain that Stripe has never been asked for its transfer. */
    wasTried: p.boolean().default(true),
    transferId: p.text().nullable(),
    failureCode: p.text().nullable(),
    /** What came back from the transfer. It is frozen, but for the part that is `released`. */
    reversed: column.count().default(0),
    released: column.count().default(0),
    releasedAt: column.instant().nullable(),
    createdAt: column.instant(),
  },
  indexes: [{ properties: ['publisherId', 'id'] }],
  checks: [
    check.oneOf('mode', ['test', 'live']),
    check.oneOf('status', PAYOUT_STATUSES),
    ...check.positive('amount'),
    {
      name: 'ad_payouts_reversal',
      expression: 'released >= 0 and reversed >= released and amount >= reversed',
    },
  ],
});
export type Payout = InferEntity<typeof Payout>;
