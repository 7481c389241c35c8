import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type Stripe from 'stripe';
import { z } from 'zod';
import {
  Clock,
  Config,
  MINUTE,
  type SystemContext,
  wholeNumberVariable,
} from '../../../platform/index.js';
import { notOnSale } from '../licensing.errors.js';
import { Offers } from '../offers.js';
import { Seat } from '../seats/seat.entities.js';
import { StripeAccount } from '../stripe/stripe-account.js';
import { WhopApi } from '../whop/whop-api.js';
import { BillingLinks, type Purchase } from './billing-links.js';
import { CheckoutClient } from './checkout.client.js';
import { StoreFailuresService } from './store-failures.service.js';

const variables = z.object({ STRIPE_TRIAL_DAYS: wholeNumberVariable(0, 730).default(0) });

/** Opens the store's page that a billing link stands for. */
@Injectable()
export class Storefront {
  private readonly trialDays: number;

  constructor(
    private readonly links: BillingLinks,
    private readonly offers: Offers,
    private readonly stripe: StripeAccount,
    private readonly whop: WhopApi,
    private readonly sessions: CheckoutClient,
    private readonly failures: StoreFailuresService,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {
    this.trialDays = config.read(variables).STRIPE_TRIAL_DAYS;
  }

  /** Returns the page's address. */
  async open(ctx: SystemContext, token: string): Promise<string> {
    const link = this.links.read(token);
    return link.to === 'portal' ? this.portal(link.customerId) : this.checkout(ctx, link, token);
  }

  private async portal(customer: string): Promise<string> {
    const { sessions } = this.stripe.requireClient().v1.billingPortal;
    const session = await this.failures.explained('open the billing portal', () =>
      sessions.create({ customer, return_url: this.page('done') }),
    );
    return session.url;
  }

  private async checkout(ctx: SystemContext, purchase: Purchase, token: string): Promise<string> {
    const { store, tier, userId, guildId, isOwn } = purchase;
    const productId = this.offers.find(store, tier)?.productId;
    if (!productId) throw notOnSale('This tier is no longer on sale.');
    const metadata = { discord_user_id: userId, guild_id: guildId };
    if (store === 'whop') {
      return this.failures.explained('open the checkout', () =>
        this.whop.checkoutUrl(productId, metadata, this.page('success')),
      );
    }

    const earlier = await ctx.db.em.find(
      Seat,
      { provider: 'stripe', $or: [{ userId }, { guildId }] },
      { orderBy: { id: 'desc' } },
    );
    const customer = isOwn && earlier.find((seat) => seat.userId === userId)?.customerId;
    const hasTrial = this.trialDays > 0 && earlier.length === 0;
    const params: Stripe.Checkout.SessionCreateParams = {
      mode: 'subscription',
      line_items: [{ price: productId, quantity: 1 }],
      client_reference_id: userId,
      ...(customer && { customer }),
      metadata,
      subscription_data: { metadata, ...(hasTrial && { trial_period_days: this.trialDays }) },
      success_url: this.page('success'),
      cancel_url: this.page('done'),
    };
    // A double click opens one session. The minute lets a failure, which Stripe replays, pass.
    const minute = Math.floor(this.clock.millis() / MINUTE);
    const idempotencyKey = hash('sha256', JSON.stringify([token, params, minute]));
    const { url } = await this.sessions.open(params, idempotencyKey);
    return url ?? this.page('success');
  }

  private page(name: 'success' | 'done'): string {
    return `${this.config.publicUrl}/billing/${name}`;
  }
}
