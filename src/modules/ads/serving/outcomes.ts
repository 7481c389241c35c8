import { defineRefusal, type Refusal } from '../../../platform/index.js';

export const DENIALS = [
  'captcha_required',
  'captcha_failed',
  'captcha_expired',
  'captcha_already_used',
  'user_minute_cap',
  'user_daily_cap',
  'guild_minute_cap',
  'partner_minute_cap',
  'ads_disabled',
  'no_ads',
] as const;

/** Why a request got no ad. */
export interface Denial {
  readonly denied: (typeof DENIALS)[number];
  readonly retryAfterSeconds?: number;
}

export const REASONS = [
  'not_sent',
  'missing_message_id',
  'token_expired',
  'token_used',
  'already_confirmed',
  'ad_unavailable',
  'account_too_new',
  'advertiser_insufficient_funds',
  'awaiting_action',
] as const;

/** Why a confirm billed nothing. */
export type Reason = (typeof REASONS)[number];

export const badSignature = defineRefusal('bad_signature', 'forbidden', 'The token is not valid');
export const identityMismatch = defineRefusal(
  'token_identity_mismatch',
  'forbidden',
  'The token was made for another request',
);
const rateLimited = defineRefusal('rate_limited', 'rate_limited', 'Too many requests');

export function tooFast(retryAfterSeconds: number): Refusal {
  return rateLimited(`This key is over its limit. Try again in ${retryAfterSeconds} s.`, {
    retry_after_seconds: retryAfterSeconds,
  });
}

export function tooManyWrongKeys(quota: number, retryAfterSeconds: number): Refusal {
  return rateLimited(
    `An address may send ${quota} wrong keys a minute. Try again in ${retryAfterSeconds} s.`,
    { retry_after_seconds: retryAfterSeconds },
  );
}
