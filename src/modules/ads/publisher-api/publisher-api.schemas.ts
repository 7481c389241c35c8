import { z } from 'zod';
import { id, type OwnErrors, text, timestamp } from '../../../platform/index.js';
import { TARGET_TYPES } from '../campaigns/campaign.js';
import { DENIALS, REASONS } from '../serving/outcomes.js';

export const botId = z
  .string('must be an application id, written as a string')
  .regex(/^\d{17,20}$/, 'must be an application id: 17 to 20 digits');

/** Clients in many languages write a field that they leave out as null, or as empty text. */
function optional<Schema extends z.ZodType>(schema: Schema) {
  return z.union([schema, z.literal('')]).nullish();
}

const roleNames = z.array(z.string().max(200)).max(250);
const language = z
  .string()
  .regex(/^[a-z]{2}(-[a-z\d]{2,8})?$/i, 'must be a code such as "en" or "en-US"');

const call = {
  api_key: z
    .unknown()
    .optional()
    .meta({
      type: ['string', 'null'],
      description: 'Your key, unless you send it as a bearer token.',
    }),
  external_bot_id: botId,
  event_id: text(256),
};

export const captchaBody = z.object({ ...call, user_id: id });

export const requestBody = z.object({
  ...call,
  user_id: id,
  guild_id: id,
  guild_name: z.string().max(200),
  guild_description: z.string().max(1000),
  language,
  guild_roles: roleNames,
  member_data_provided: z.boolean().nullish(),
  user_roles: roleNames.nullish(),
  is_booster: z.boolean().nullish(),
  captcha_token: text(100, 0).nullish(),
  answer: text(64, 0).nullish(),
  channel_id: optional(id),
  event_type: text(32, 0).nullish(),
});

export const confirmBody = z.object({
  ...call,
  view_token: z.string().min(1).max(4096),
  display_status: z.string().max(100),
  message_id: text(64, 0).nullish(),
  guild_id: optional(id),
  user_id: optional(id),
  channel_id: optional(id),
  language: optional(language),
});

const ok = z.literal(true);

export const captchaReply = z
  .object({
    ok,
    captcha_token: z.string(),
    challenge_text: z.string().meta({ description: 'A PNG, as a data URI.' }),
    prompt_text: z.string(),
    expires_in_seconds: z.int(),
  })
  .meta({ id: 'CaptchaChallenge' });

export const requestReply = z
  .object({
    ok,
    ad: z
      .object({
        ad_id: id,
        banner_url: z.string(),
        button_name: z.string(),
        click_url: z.string(),
        embed_color: z.string(),
        target_type: z.enum(TARGET_TYPES),
        join_url: z.string().optional(),
      })
      .nullable(),
    view_token: z.string().nullable().meta({ description: 'Null for a house ad: do not confirm.' }),
    expires_in_seconds: z.int().optional(),
    denied_reason: z.enum(DENIALS).optional(),
    retry_after_seconds: z.int().optional(),
  })
  .meta({ id: 'AdOffer' });

export const confirmReply = z
  .object({
    ok,
    billed: z.boolean(),
    ad_id: id.optional(),
    auto_paused: z.boolean().optional(),
    daily_cap_reached: z.boolean().optional(),
    reason: z.enum([...REASONS, 'advertiser_insufficient_credits']).optional(),
  })
  .meta({ id: 'ViewConfirmation' });

const errorReply = z
  .object({
    ok: z.literal(false),
    error: z.string(),
    message: z.string(),
    retry_after_seconds: z.int().optional(),
    lockout_until_utc: timestamp.optional(),
  })
  .meta({ id: 'PublisherError' });

export const publisherErrors: OwnErrors = {
  schema: errorReply,
  statuses: {
    400: '`bad_request`.',
    401: '`missing_auth`, `invalid_key` or `auth_failed`.',
    403: '`key_not_active`, `bad_signature` or `token_identity_mismatch`.',
    429: '`rate_limited` or `captcha_locked`.',
    503: '`unavailable`. Try again.',
  },
  render: (problem) => {
    // The contract has one answer for every kind of unreadable request.
    const isMalformed = [400, 413, 415].includes(problem.status);
    const error = isMalformed ? 'bad_request' : problem.code;
    return {
      status: isMalformed ? 400 : problem.status,
      body: errorReply.parse({ ...problem, ok: false, error, message: problem.detail }),
    };
  },
};
