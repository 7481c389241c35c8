import { z } from 'zod';
import { DAY, id, listOf, pageQuery, SECOND, text, timestamp } from '../../../platform/index.js';
import { LARGEST_BID, LARGEST_BUDGET, micros } from '../charging/micros.js';
import { DEVICES, TOPICS } from '../targeting/vocabulary.js';
import {
  type Campaign,
  OBSTACLES,
  obstacleTo,
  PACINGS,
  QUESTION_TYPES,
  REVIEWS,
  spentToday,
  TARGET_TYPES,
} from './campaign.js';
import type { Draft } from './draft.js';

const LONGEST_ADDRESS = 2000;
export const MAX_QUESTIONS = 10;

function isPlainHttps(address: string): boolean {
  const url = URL.parse(address);
  return url?.protocol === 'https:' && !url.username && !url.password;
}

/** Stored as a browser would read it, so that the reviewer sees where it really leads. */
export const httpsAddress = text(LONGEST_ADDRESS)
  .refine(isPlainHttps, 'must be an https:// address without a user name or password')
  .overwrite((given) => URL.parse(given)?.href ?? given)
  .max(LONGEST_ADDRESS, `must have at most ${LONGEST_ADDRESS} characters once it is encoded`);

const instant = timestamp.refine(
  (given) => /^2\d{3}/.test(given),
  'must be in the years 2000 to 2999',
);

const question = z
  .strictObject({
    prompt: text(300),
    type: z.enum(QUESTION_TYPES),
    options: z.array(text(100)).max(10).default([]),
    required: z.boolean().default(true),
  })
  .refine(({ type, options }) => (type === 'text' ? options.length === 0 : options.length >= 2), {
    path: ['options'],
    error: 'must number 2 to 10 for a choice, and none for text',
  });

export const appearance = {
  name: text(100),
  banner_url: httpsAddress,
  button_name: text(80),
  destination_url: httpsAddress,
  embed_color: z.string().regex(/^#[\da-fA-F]{6}$/, 'must be a colour such as #5865F2'),
  languages: z
    .array(z.string().regex(/^[a-z]{2}$/, 'must be a two-letter code such as "en"'))
    .max(50)
    .meta({ description: 'Empty for every language.' }),
};
export const DEFAULT_COLOR = '#5865F2';

const budget = micros(1, LARGEST_BUDGET).nullable();
const editable = {
  ...appearance,
  destination_url: httpsAddress.nullable(),
  bid_micros: micros(1, LARGEST_BID).meta({ description: 'The price of one billed event.' }),
  total_budget_micros: budget,
  daily_budget_micros: budget,
  pacing: z.enum(PACINGS),
  starts_at: instant.nullable(),
  ends_at: instant.nullable(),
  topics: z.array(z.enum(TOPICS)).max(TOPICS.length),
  devices: z.array(z.enum(DEVICES)).max(DEVICES.length),
  target_guild_id: id.nullable(),
  stay_seconds: z
    .int()
    .min(60)
    .max((30 * DAY) / SECOND)
    .nullable(),
  questions: z.array(question).max(MAX_QUESTIONS),
};
const fields = z.strictObject({ ...editable, target_type: z.enum(TARGET_TYPES) });
type Fields = z.infer<typeof fields>;

export const campaignPatch = z.strictObject(editable).partial();
export const campaignBody = fields.extend({
  destination_url: editable.destination_url.default(null),
  embed_color: editable.embed_color.default(DEFAULT_COLOR),
  languages: editable.languages.default([]),
  total_budget_micros: budget.default(null),
  daily_budget_micros: budget.default(null),
  pacing: editable.pacing.default('even'),
  starts_at: editable.starts_at.default(null),
  ends_at: editable.ends_at.default(null),
  topics: editable.topics.default([]),
  devices: editable.devices.default([]),
  target_guild_id: editable.target_guild_id.default(null),
  stay_seconds: editable.stay_seconds.default(null),
  questions: editable.questions.default([]),
});
export const approvalBody = z.strictObject({ revision: z.int().min(1).optional() }).default({});
export const rejectionBody = z.strictObject({ reason: text(500) });
export const reviewQuery = pageQuery.extend({ review: z.enum(REVIEWS).optional() });

export const campaignSchema = z
  .object({
    id,
    advertiser_id: id,
    ...fields.shape,
    status: z.enum(['active', ...OBSTACLES]),
    review: z.enum(REVIEWS),
    review_note: z.string().nullable(),
    revision: z.int(),
    spent_micros: z.int(),
    spent_today_micros: z.int(),
    created_at: timestamp,
  })
  .meta({ id: 'Campaign' });
export const campaignList = listOf('Campaign', campaignSchema);

export function draftOf(given: Fields): Draft {
  return {
    name: given.name,
    targetType: given.target_type,
    bannerUrl: given.banner_url,
    buttonName: given.button_name,
    embedColor: given.embed_color,
    destinationUrl: given.destination_url,
    bid: given.bid_micros,
    totalBudget: given.total_budget_micros,
    dailyBudget: given.daily_budget_micros,
    pacing: given.pacing,
    startsAt: given.starts_at === null ? null : new Date(given.starts_at),
    endsAt: given.ends_at === null ? null : new Date(given.ends_at),
    languages: [...new Set(given.languages)],
    topics: [...new Set(given.topics)],
    devices: [...new Set(given.devices)],
    targetGuildId: given.target_guild_id,
    staySeconds: given.stay_seconds,
    questions: given.questions,
  };
}

export function fieldsOf(draft: Draft): Fields {
  return {
    name: draft.name,
    target_type: draft.targetType,
    banner_url: draft.bannerUrl,
    button_name: draft.buttonName,
    embed_color: draft.embedColor,
    destination_url: draft.destinationUrl,
    bid_micros: draft.bid,
    total_budget_micros: draft.totalBudget,
    daily_budget_micros: draft.dailyBudget,
    pacing: draft.pacing,
    starts_at: draft.startsAt?.toISOString() ?? null,
    ends_at: draft.endsAt?.toISOString() ?? null,
    languages: draft.languages,
    topics: draft.topics,
    devices: draft.devices,
    target_guild_id: draft.targetGuildId,
    stay_seconds: draft.staySeconds,
    questions: draft.questions,
  };
}

export function presentCampaign(campaign: Campaign, now: number): z.infer<typeof campaignSchema> {
  return {
    id: campaign.id,
    advertiser_id: campaign.advertiserId,
    ...fieldsOf(campaign),
    status: obstacleTo(campaign, campaign.balance, now) ?? 'active',
    review: campaign.review,
    review_note: campaign.reviewNote,
    revision: campaign.revision,
    spent_micros: campaign.spent,
    spent_today_micros: spentToday(campaign, now),
    created_at: campaign.createdAt.toISOString(),
  };
}
