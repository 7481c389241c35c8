import { DAY, HOUR } from '../../../platform/index.js';
import { dayOf } from '../days.js';
import type { Device, Topic } from '../targeting/vocabulary.js';

export const TARGET_TYPES = ['views', 'clicks', 'joins', 'stays', 'surveys'] as const;
export const REVIEWS = ['pending', 'approved', 'rejected'] as const;
export const PACINGS = ['even', 'asap'] as const;
export const QUESTION_TYPES = ['single_choice', 'multiple_choice', 'text'] as const;

export type TargetType = (typeof TARGET_TYPES)[number];
export type Review = (typeof REVIEWS)[number];
export type Pacing = (typeof PACINGS)[number];

export interface Question {
  readonly prompt: string;
  readonly type: (typeof QUESTION_TYPES)[number];
  readonly options: string[];
  readonly required: boolean;
}

/** What billing keeps up to date on a campaign. */
export interface Spending {
  spent: number;
  spendDay: number;
  spentThatDay: number;
  views: number;
  charges: number;
}

/** What decides whether a campaign may be shown and charged. Amounts are micro-dollars. */
export interface Terms extends Spending {
  readonly id: string;
  readonly advertiserId: string;
  readonly targetType: TargetType;
  readonly bid: number;
  readonly totalBudget: number | null;
  readonly dailyBudget: number | null;
  readonly pacing: Pacing;
  readonly startsAt: Date | null;
  readonly endsAt: Date | null;
  readonly review: Review;
  readonly isPaused: boolean;
  readonly isSuspended: boolean;
  /** It pays for joins to a guild that Galvan is not in. */
  readonly isBotAbsent: boolean;
}

export interface Appearance {
  readonly id: string;
  readonly bannerUrl: string;
  readonly buttonName: string;
  readonly embedColor: string;
  readonly languages: string[];
}

/** A campaign as selection sees it. An empty list targets everyone. */
export interface Offer extends Terms, Appearance {
  readonly topics: Topic[];
  readonly devices: Device[];
  readonly targetGuildId: string | null;
  readonly staySeconds: number | null;
}

export interface Campaign extends Offer {
  readonly name: string;
  readonly destinationUrl: string | null;
  readonly approvedUrl: string | null;
  readonly questions: Question[];
  readonly reviewNote: string | null;
  readonly revision: number;
  readonly createdAt: Date;
  /** The advertiser's. */
  readonly balance: number;
}

export const OBSTACLES = [
  'pending_review',
  'rejected',
  'account_suspended',
  'paused',
  'scheduled',
  'ended',
  'bot_not_in_guild',
  'out_of_credit',
  'total_budget_reached',
  'daily_budget_reached',
] as const;
export type Obstacle = (typeof OBSTACLES)[number];

export function paysForJoining(type: TargetType): boolean {
  return type === 'joins' || type === 'stays';
}

export function spentToday(spending: Spending, now: number): number {
  return spending.spendDay >= dayOf(now) ? spending.spentThatDay : 0;
}

export function fundingObstacle(
  terms: Terms,
  balance: number,
  now: number,
  price: number,
): Obstacle | undefined {
  if (balance < price) return 'out_of_credit';
  if (terms.spent + price > (terms.totalBudget ?? Infinity)) return 'total_budget_reached';
  if (passesDailyBudget(terms, now, price)) return 'daily_budget_reached';
  return undefined;
}

export function passesDailyBudget(terms: Terms, now: number, price: number): boolean {
  return spentToday(terms, now) + price > (terms.dailyBudget ?? Infinity);
}

/** Why a campaign is not running. It is worked out, not stored, so it ends with its cause. */
export function obstacleTo(
  terms: Terms,
  balance: number,
  now: number,
  price = terms.bid,
): Obstacle | undefined {
  if (terms.review !== 'approved')
    return terms.review === 'pending' ? 'pending_review' : 'rejected';
  if (terms.isSuspended) return 'account_suspended';
  if (terms.isPaused) return 'paused';
  if (terms.startsAt && now < terms.startsAt.getTime()) return 'scheduled';
  if (terms.endsAt && now >= terms.endsAt.getTime()) return 'ended';
  if (terms.isBotAbsent) return 'bot_not_in_guild';
  return fundingObstacle(terms, balance, now, price);
}

/** An evenly paced campaign may run one hour ahead of a straight line through its day. */
export function isAheadOfPace(terms: Terms, now: number): boolean {
  if (terms.pacing === 'asap' || terms.dailyBudget === null) return false;
  return spentToday(terms, now) >= (terms.dailyBudget * ((now % DAY) + HOUR)) / DAY;
}

/** The share of views that a new campaign is assumed to be charged for. */
const ASSUMED_RATE = { clicks: 0.02, joins: 0.005, stays: 0.003, surveys: 0.005 };
/** How many views that assumption counts as. */
const ASSUMED_VIEWS = 200;

/** What one more view is expected to bring in. */
export function expectedValue({ targetType, bid, views, charges }: Terms): number {
  if (targetType === 'views') return bid;
  return (bid * (charges + ASSUMED_RATE[targetType] * ASSUMED_VIEWS)) / (views + ASSUMED_VIEWS);
}
