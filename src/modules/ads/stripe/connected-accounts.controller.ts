import { Body, Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import {
  Ctx,
  Operation,
  RateLimitsService,
  type SystemContext,
  timestamp,
} from '../../../platform/index.js';
import {
  billingNotConfigured,
  providerRefused,
  providerUnavailable,
  StripeClient,
} from '../../core/licensing/index.js';
import { PUBLISHER, PublisherId } from '../accounts/account-routes.js';
import { type Publisher, READINESS } from '../accounts/accounts.entities.js';
import { AdAccountsService } from '../accounts/ad-accounts.service.js';
import { alreadyConnected } from '../ads.errors.js';
import { ConnectedAccountsService } from './connected-accounts.service.js';

/** Each request calls Stripe, whose rate limit all of the operator's billing shares. */
const CALLS_TO_STRIPE = { name: 'stripe-account', quota: 30 };

const linkBody = z
  .strictObject({
    email: z.email('must be an email address').max(254),
    country: z.string().regex(/^[A-Za-z]{2}$/, 'must be a country code of two letters, such as US'),
  })
  .partial()
  .meta({ description: 'Both are needed the first time. Stripe keeps them, and Galvan does not.' });
const linkSchema = z
  .object({ url: z.string().meta({ description: 'It opens once.' }), expires_at: timestamp })
  .meta({ id: 'AdOnboardingLink' });
const accountSchema = z
  .object({
    id: z.string().nullable(),
    status: z.enum(['none', 'other_mode', ...READINESS]),
    set_by_operator: z.boolean(),
  })
  .meta({ id: 'AdStripeAccount' });

@Controller(`${PUBLISHER}/stripe-account`)
export class ConnectedAccountsController {
  constructor(
    private readonly connected: ConnectedAccountsService,
    private readonly accounts: AdAccountsService,
    private readonly stripe: StripeClient,
    private readonly limits: RateLimitsService,
  ) {}

  @Get()
  @Operation({
    id: 'getPublisherStripeAccount',
    summary: "Ask Stripe whether a publisher's account can be paid",
    access: 'account',
    reply: accountSchema,
  })
  async read(
    @Ctx() ctx: SystemContext,
    @PublisherId() id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    await this.limits.take(reply, CALLS_TO_STRIPE, id);
    const publisher = await this.connected.refresh(ctx, await this.accounts.publisher(ctx, id));
    return {
      id: publisher.stripeAccountId ?? null,
      status: this.statusOf(publisher),
      set_by_operator: Boolean(publisher.stripeAccountId) && !publisher.onboardedAt,
    };
  }

  @Post('links')
  @Operation({
    id: 'connectPublisherStripeAccount',
    summary: "Start or continue connecting a publisher's Stripe account",
    ownTransactions: true,
    access: 'account',
    status: 201,
    reply: linkSchema,
    refusals: [alreadyConnected, billingNotConfigured, providerRefused, providerUnavailable],
  })
  async link(
    @Ctx() ctx: SystemContext,
    @PublisherId() id: string,
    @Body({ schema: linkBody }) contact: z.infer<typeof linkBody>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    await this.limits.take(reply, CALLS_TO_STRIPE, id);
    const { url, expires_at } = await this.connected.onboardingLink(ctx, id, contact);
    return { url, expires_at: new Date(expires_at).toISOString() };
  }

  private statusOf(publisher: Publisher): z.infer<typeof accountSchema>['status'] {
    if (!publisher.stripeAccountId) return 'none';
    const { mode } = this.stripe;
    if ((publisher.stripeAccountMode ?? mode) !== mode) return 'other_mode';
    return publisher.stripeAccountReadiness ?? 'unchecked';
  }
}
