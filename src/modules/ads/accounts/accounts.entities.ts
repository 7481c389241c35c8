import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../platform/index.js';
import type { StripeMode } from '../../core/licensing/index.js';

export const READINESS = ['unchecked', 'incomplete', 'in_review', 'ready', 'unusable'] as const;
/** Whether a connected account can receive transfers. */
export type Readiness = (typeof READINESS)[number];

const account = () => ({
  id: column.id().primary(),
  name: p.text(),
  ownerUserId: column.id().nullable(),
  keyHash: p.text().unique(),
  isSuspended: p.boolean(),
  /** The addresses of the policies that its owner accepted when they signed up. */
  acceptedPolicies: p.json<string[]>().nullable(),
  createdAt: column.instant(),
});

export const Advertiser = defineEntity({
  name: 'Advertiser',
  ...systemTable('ad_advertisers'),
  properties: account(),
});
export type Advertiser = InferEntity<typeof Advertiser>;

export const Publisher = defineEntity({
  name: 'Publisher',
  ...systemTable('ad_publishers'),
  properties: {
    ...account(),
    captchaRequired: p.boolean(),
    servesAds: p.boolean(),
    /** How far bot ids, which nobody verifies, can multiply the rate limit. */
    maxBots: p.integer(),
    stripeAccountId: p.text().nullable(),
    /** Empty until Stripe has been asked. */
    stripeAccountMode: p.text().$type<StripeMode>().nullable(),
    stripeAccountReadiness: p.text().$type<Readiness>().nullable(),
    /** When the publisher made that account by onboarding. Empty if the operator set it. */
    onboardedAt: column.instant().nullable(),
    /** In the last 30 days. A click adds to it at once, and a sweep lets old ones go. */
    recentClicks: p.integer(),
    /** When each counted bot was last seen, in milliseconds. */
    bots: p.json<Record<string, number>>(),
    minuteStartedAt: column.instant(),
    minuteRequests: p.integer(),
    minuteChallenges: p.integer(),
  },
});
export type Publisher = InferEntity<typeof Publisher>;
