import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, systemTable } from '../../../platform/index.js';
import type { Device, Topic } from '../targeting/vocabulary.js';
import {
  type Pacing,
  PACINGS,
  type Question,
  type Review,
  REVIEWS,
  TARGET_TYPES,
  type TargetType,
} from './campaign.js';

const appearance = () => ({
  name: p.text(),
  bannerUrl: p.text(),
  buttonName: p.text(),
  embedColor: p.text(),
  /** Empty for every language. */
  languages: p.array<string>(),
  createdAt: column.instant(),
});

/** Amounts are micro-dollars. */
export const CampaignRow = defineEntity({
  name: 'AdCampaign',
  ...systemTable('ad_campaigns'),
  properties: {
    id: column.id().primary(),
    advertiserId: column.id(),
    ...appearance(),
    destinationUrl: p.text().nullable(),
    /** Where links lead: the address as the operator last approved it. */
    approvedUrl: p.text().nullable(),
    targetType: p.text().$type<TargetType>(),
    targetGuildId: column.id().nullable(),
    staySeconds: p.integer().nullable(),
    questions: p.json<Question[]>(),
    topics: p.array<Topic>(),
    devices: p.array<Device>(),
    bid: column.count(),
    totalBudget: column.count().nullable(),
    dailyBudget: column.count().nullable(),
    pacing: p.text().$type<Pacing>(),
    startsAt: column.instant().nullable(),
    endsAt: column.instant().nullable(),
    review: p.text().$type<Review>(),
    reviewNote: p.text().nullable(),
    /** Counts the edits of the creative. */
    revision: p.integer(),
    isPaused: p.boolean(),
    spent: column.count(),
    /** The last day with a charge, and that day's total. */
    spendDay: p.integer(),
    spentThatDay: column.count(),
    views: column.count(),
    charges: column.count(),
  },
  indexes: [
    { properties: ['advertiserId', 'id'] },
    {
      name: 'ad_campaigns_target_guild',
      properties: ['targetGuildId'],
      where: 'target_guild_id is not null',
    },
  ],
  checks: [
    check.oneOf('target_type', TARGET_TYPES),
    check.oneOf('review', REVIEWS),
    check.oneOf('pacing', PACINGS),
    ...check.positive('bid'),
    ...check.notNegative('total_budget', 'daily_budget'),
  ],
});

/** The operator's own ad, shown free when no campaign fits. */
export const HouseAd = defineEntity({
  name: 'HouseAd',
  ...systemTable('ad_house_ads'),
  properties: { id: column.id().primary(), ...appearance(), destinationUrl: p.text() },
});
export type HouseAd = InferEntity<typeof HouseAd>;
