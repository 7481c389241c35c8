import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, systemTable, tenantTable } from '../../../../platform/index.js';
import { PAID_TIERS, type PaidTier, STORES } from '../offers.service.js';
import type { StripeMode } from '../stripe/stripe.client.js';

export const PROVIDERS = [...STORES, 'operator'] as const;
export type Provider = (typeof PROVIDERS)[number];

export const SEAT_STATUSES = [
  'pending',
  'trialing',
  'active',
  'past_due',
  'suspended',
  'ended',
] as const;
export type SeatStatus = (typeof SEAT_STATUSES)[number];

/** One subscription or grant. It moves between guilds, so no guild's context can touch it. */
export const Seat = defineEntity({
  name: 'Seat',
  ...systemTable('seats'),
  properties: {
    id: column.id().primary(),
    provider: p.text().$type<Provider>(),
    externalId: p.text(),
    customerId: p.text().nullable(),
    /** Of the subscription and its customer. Null elsewhere, and until Stripe has been asked. */
    stripeMode: p.text().$type<StripeMode>().nullable(),
    /** Of the store's listing at the last look. While that stays the same, no look is needed. */
    fingerprint: p.text().nullable(),
    /** Null while nobody knows who bought it. */
    userId: column.id().nullable().index(),
    /** Stays through a lapse, so that a renewal restores the same guild. */
    guildId: column.id().nullable().index(),
    activatedAt: column.instant().nullable(),
    /** Bought for one guild, and never movable. */
    isPinned: p.boolean(),
    /** The provider's idea of the guild is out of date, and must not move the seat back. */
    isMovedHere: p.boolean(),
    /** A refund or dispute was heard of, so its payments are read at every look. */
    hasReversals: p.boolean(),
    tier: p.text().$type<PaidTier>(),
    status: p.text().$type<SeatStatus>(),
    overdueSince: column.instant().nullable(),
    renewsAt: column.instant().nullable(),
    endsAt: column.instant().nullable(),
    note: p.text().nullable(),
    createdAt: column.instant(),
  },
  uniques: [{ properties: ['externalId', 'provider'] }],
  checks: [
    check.oneOf('provider', PROVIDERS),
    check.oneOf('status', SEAT_STATUSES),
    check.oneOf('tier', PAID_TIERS),
    {
      name: 'seats_stripe_mode_check',
      expression: `stripe_mode is null or (provider = 'stripe' and stripe_mode in ('test', 'live'))`,
    },
  ],
});
export type Seat = InferEntity<typeof Seat>;

/** The best tier among a guild's live seats, written with every change to them. */
export const License = defineEntity({
  name: 'License',
  ...tenantTable('licenses'),
  properties: {
    guildId: column.id().primary(),
    tier: p.text().$type<PaidTier>(),
  },
  checks: [check.oneOf('tier', PAID_TIERS)],
});
