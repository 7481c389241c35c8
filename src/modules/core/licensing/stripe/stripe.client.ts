import { Injectable } from '@nestjs/common';
import Stripe from 'stripe';
import { z } from 'zod';
import { Config, httpUrlVariable, SECOND } from '../../../../platform/index.js';
import { billingNotConfigured } from '../licensing.errors.js';

const variables = z
  .object({
    STRIPE_SECRET_KEY: z.string().trim().optional(),
    STRIPE_WEBHOOK_SECRET: z.string().trim().optional(),
    STRIPE_API_URL: httpUrlVariable.default('https://api.stripe.com'),
  })
  .refine((given) => !given.STRIPE_SECRET_KEY || given.STRIPE_WEBHOOK_SECRET, {
    path: ['STRIPE_WEBHOOK_SECRET'],
    error: 'must be set with STRIPE_SECRET_KEY, or no payment would be heard of',
  });

/** Test mode and live mode share no object, and only live mode moves real money. */
export type StripeMode = 'test' | 'live';

/** A secret key starts with `sk_`, a restricted one with `rk_`, and the mode comes next. */
function modeOfKey(key: string | undefined): StripeMode {
  return /^[a-z]+_(org_)?test_/.test(key ?? '') ? 'test' : 'live';
}

export function stripeModeOf({ livemode }: { livemode: boolean }): StripeMode {
  return livemode ? 'live' : 'test';
}

function connect(key: string, address: string): Stripe {
  const url = new URL(address);
  const protocol = url.protocol === 'http:' ? 'http' : 'https';
  return new Stripe(key, {
    host: url.hostname,
    port: url.port || (protocol === 'http' ? 80 : 443),
    protocol,
    timeout: 15 * SECOND,
    maxNetworkRetries: 1,
    telemetry: false,
  });
}

/** The operator's account with Stripe. */
@Injectable()
export class StripeClient {
  /** Nothing, unless the operator has set Stripe up. */
  readonly client: Stripe | undefined;
  readonly webhookSecret: string | undefined;
  /** The key's mode. Without a key it is `live`, so that test money never counts by default. */
  readonly mode: StripeMode;

  constructor(config: Config) {
    const { STRIPE_SECRET_KEY, STRIPE_WEBHOOK_SECRET, STRIPE_API_URL } = config.read(variables);
    this.client = STRIPE_SECRET_KEY ? connect(STRIPE_SECRET_KEY, STRIPE_API_URL) : undefined;
    this.webhookSecret = STRIPE_WEBHOOK_SECRET;
    this.mode = modeOfKey(STRIPE_SECRET_KEY);
  }

  requireClient(): Stripe {
    if (!this.client) throw billingNotConfigured("The bot's operator has not set up Stripe.");
    return this.client;
  }
}

/** Whether the same call may succeed later. What it did at Stripe is then unknown. */
export function isStripeOutage(error: unknown): boolean {
  const { StripeAPIError, StripeConnectionError, StripeRateLimitError } = Stripe.errors;
  return [StripeAPIError, StripeConnectionError, StripeRateLimitError].some(
    (kind) => error instanceof kind,
  );
}

/** Stripe gives a related object as its id, or whole when it was expanded. */
export function stripeIdOf(related: string | { id: string } | null | undefined) {
  return typeof related === 'string' ? related : related?.id;
}

/** Stripe writes time in seconds. */
export function instantOf(seconds: number | null | undefined): Date | null {
  return seconds ? new Date(seconds * 1000) : null;
}
