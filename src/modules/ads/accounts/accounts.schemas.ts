import { z } from 'zod';
import { id, listOf, text, timestamp } from '../../../platform/index.js';
import type { HistoryLine } from '../../core/ledger/index.js';
import { LARGEST_CREDIT, micros } from '../charging/micros.js';
import { RATE_TIERS } from '../serving/key-meter.js';
import { PAYOUT_OBSTACLES } from '../stripe/payout-obstacles.js';
import type { Advertiser } from './accounts.entities.js';

export const DEFAULT_MAX_BOTS = 5;

const name = text(100);
const status = z.enum(['active', 'suspended']);
const maxBots = z.int().min(1).max(100).meta({
  description: 'The most bots that multiply the rate limit.',
});
const stripeAccountId = z
  .string()
  .regex(/^acct_\w{1,250}$/, 'must be the id of a connected account: acct_…')
  .nullable();

export const advertiserBody = z.strictObject({ name, owner_user_id: id });
export const advertiserPatch = z.strictObject({ name, status }).partial();
export const publisherBody = advertiserBody.extend({
  captcha_required: z.boolean().default(false),
  max_bots: maxBots.default(DEFAULT_MAX_BOTS),
  stripe_account_id: stripeAccountId.default(null),
});
export const publisherPatch = z
  .strictObject({
    name,
    status,
    captcha_required: z.boolean(),
    serving_enabled: z.boolean(),
    max_bots: maxBots,
    stripe_account_id: stripeAccountId,
  })
  .partial();
export const creditBody = z.strictObject({
  amount_micros: micros(1, LARGEST_CREDIT),
  reason: text(200).optional(),
});
export const correctionBody = z.strictObject({
  amount_micros: micros(1, LARGEST_CREDIT).meta({ description: 'How much credit to take away.' }),
  reason: text(200),
});

const account = z.object({
  id,
  name: z.string(),
  owner_user_id: id.nullable(),
  status,
  balance_micros: z.int(),
  accepted_policies: z
    .array(z.string())
    .meta({ description: 'The addresses of the terms that its owner accepted on signing up.' }),
  created_at: timestamp,
});
export const advertiserSchema = account.meta({ id: 'Advertiser' });
export const publisherSchema = account
  .extend({
    held_micros: z.int().meta({ description: 'The part of the balance that is too new to pay.' }),
    frozen_micros: z.int().meta({
      description:
        'The part that waits on a contested payment, or that a reversed payout returned.',
    }),
    payable_micros: z.int().meta({ description: 'The part that is neither held nor frozen.' }),
    hold_days: z.int(),
    minimum_payout_micros: z.int(),
    next_payout: z
      .object({ amount_micros: z.int(), due_at: timestamp })
      .nullable()
      .meta({ description: 'From what has been earned so far. Null while there is an obstacle.' }),
    payout_obstacle: z.enum(PAYOUT_OBSTACLES).nullable(),
    captcha_required: z.boolean(),
    serving_enabled: z.boolean(),
    stripe_account_id: z.string().nullable(),
    rate_tier: z.enum(RATE_TIERS.map((tier) => tier.name)),
    recent_clicks: z.int(),
    bot_count: z.int(),
    max_bots: z.int(),
    requests_per_minute: z.int(),
  })
  .meta({ id: 'Publisher' });

const key = { api_key: z.string().meta({ description: 'Shown this once.' }) };
export const keySchema = z.object(key).meta({ id: 'AdAccountKey' });
export const newAdvertiserSchema = advertiserSchema.extend(key).meta({ id: 'NewAdvertiser' });
export const newPublisherSchema = publisherSchema.extend(key).meta({ id: 'NewPublisher' });
export const creditSchema = z
  .object({ id, amount_micros: z.int(), balance_micros: z.int() })
  .meta({ id: 'AdCredit' });
export const transactionList = listOf(
  'AdTransaction',
  z.object({
    id,
    kind: z.string(),
    reason: z.string().nullable(),
    amount_micros: z.int(),
    balance_after_micros: z.int(),
    created_at: timestamp,
  }),
);

export function isSuspendedBy(given: z.infer<typeof status> | undefined): boolean | undefined {
  return given && given === 'suspended';
}

export function presentAccount(holder: Advertiser, balance: number): z.infer<typeof account> {
  return {
    id: holder.id,
    name: holder.name,
    owner_user_id: holder.ownerUserId ?? null,
    status: holder.isSuspended ? 'suspended' : 'active',
    balance_micros: balance,
    accepted_policies: holder.acceptedPolicies ?? [],
    created_at: holder.createdAt.toISOString(),
  };
}

export function presentTransaction(line: HistoryLine) {
  return {
    id: line.postingId,
    kind: line.kind,
    reason: line.reason,
    amount_micros: Number(line.amount),
    balance_after_micros: Number(line.balanceAfter),
    created_at: line.createdAt.toISOString(),
  };
}
