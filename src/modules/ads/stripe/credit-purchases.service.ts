import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import type Stripe from 'stripe';
import {
  Clock,
  inTransaction,
  isId,
  newId,
  On,
  type SystemContext,
} from '../../../platform/index.js';
import {
  CheckoutClient,
  StripeClient,
  stripeEventReceived,
  stripeIdOf,
  stripeModeOf,
} from '../../core/licensing/index.js';
import { AdAccountsService } from '../accounts/ad-accounts.service.js';
import { AdCreditsService } from '../charging/ad-credits.service.js';
import { purchaseKey } from '../charging/funding.js';
import { CENT } from '../charging/micros.js';
import { WithholdingService } from '../charging/withholding.service.js';
import { readPayment, standingOf } from './payment-standing.js';
import { Purchase } from './stripe.entities.js';

export interface Order {
  readonly amount: number;
  readonly successUrl: string;
  readonly cancelUrl: string | undefined;
}

/** Credit bought through Checkout. Events only say where to look: amounts come from Stripe. */
@Injectable()
export class CreditPurchasesService {
  constructor(
    private readonly stripe: StripeClient,
    private readonly accounts: AdAccountsService,
    private readonly credits: AdCreditsService,
    private readonly clock: Clock,
    private readonly checkout: CheckoutClient,
    private readonly withholding: WithholdingService,
  ) {}

  async checkOut(ctx: SystemContext, advertiserId: string, order: Order) {
    await this.accounts.advertiser(ctx, advertiserId);
    const metadata = { ad_advertiser_id: advertiserId };
    // Tax is added on top, so that the buyer gets all the credit that they asked for.
    const price = {
      currency: 'usd',
      unit_amount: order.amount / CENT,
      tax_behavior: 'exclusive',
    } as const;
    return this.checkout.open({
      mode: 'payment',
      line_items: [{ quantity: 1, price_data: { ...price, product_data: { name: 'Ad credit' } } }],
      success_url: order.successUrl,
      cancel_url: order.cancelUrl,
      metadata,
      payment_intent_data: { metadata },
      invoice_creation: { enabled: true, invoice_data: { metadata } },
    });
  }

  /** This module's events are handled one at a time, so an older reading never wins. */
  @On(stripeEventReceived)
  async hear(ctx: SystemContext, event: Stripe.Event): Promise<void> {
    const { object } = event.data;
    const paymentIntentId = 'payment_intent' in object && stripeIdOf(object.payment_intent);
    const mode = stripeModeOf(event);
    if (!paymentIntentId || mode !== this.stripe.mode) return;

    const advertiserId = object.object === 'checkout.session' && object.metadata?.ad_advertiser_id;
    if (advertiserId && isId(advertiserId)) {
      await ctx.db.run(sql`
        insert into ad_purchases (payment_intent_id, advertiser_id, credited, version, created_at)
        select ${paymentIntentId}, id, 0, 0, ${this.clock.now()}
        from ad_advertisers where id = ${advertiserId}
        on conflict do nothing`);
    }
    if (!(await ctx.db.em.nativeUpdate(Purchase, { paymentIntentId }, { mode }))) return;
    await this.reconcile(ctx, paymentIntentId);
    await this.withholding.recountChanged(ctx);
  }

  /** Reads a payment of the key's mode from Stripe, and makes its credit follow. */
  async reconcile(ctx: SystemContext, paymentIntentId: string): Promise<void> {
    const payment = await readPayment(this.stripe.requireClient(), paymentIntentId);
    const { hasGoneBack, ...standing } = standingOf(payment);
    await inTransaction(ctx, async (tx) => {
      await tx.db.run(
        sql`select from ad_purchases where payment_intent_id = ${paymentIntentId} for update`,
      );
      const purchase = await tx.db.em.findOneOrFail(Purchase, { paymentIntentId });
      if (purchase.removedAt) return;
      const { credited, disputed, contest } = standing;
      const isWorse =
        (contest !== null && contest !== purchase.contest) ||
        credited + disputed < purchase.credited + purchase.disputed ||
        (hasGoneBack && !purchase.flaggedAt);
      const flaggedAt = isWorse ? this.clock.now() : purchase.flaggedAt;
      await tx.db.em.nativeUpdate(
        Purchase,
        { paymentIntentId },
        {
          ...standing,
          ...(credited !== purchase.credited && (await this.repost(tx, purchase, credited))),
          // A release answers what the operator knew then, and not what comes later.
          ...(isWorse && { flagId: newId(), releasedAt: null }),
          flaggedAt,
          needsRecount: Boolean(flaggedAt),
        },
      );
    });
  }

  /** Only a reversal may overdraw, so a partial refund posts what is left and reverses the rest. */
  private async repost(tx: SystemContext, purchase: Purchase, kept: number) {
    const { advertiserId, paymentIntentId } = purchase;
    const version = purchase.version + 1;
    const cause = {
      key: purchaseKey(paymentIntentId, version),
      kind: 'credit_purchase',
      reason: `Payment ${paymentIntentId}`,
    };
    const postingId = kept > 0 ? await this.credits.add(tx, advertiserId, kept, cause) : null;
    if (purchase.postingId) {
      const reason = `Refund or dispute of payment ${paymentIntentId}`;
      await this.credits.takeBack(tx, advertiserId, purchase.postingId, reason);
    }
    return { postingId, version };
  }
}
