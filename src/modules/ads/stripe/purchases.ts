import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import type Stripe from 'stripe';
import { Clock, inTransaction, isId, On, type SystemContext } from '../../../platform/index.js';
import {
  CheckoutClient,
  StripeAccount,
  stripeEventReceived,
  stripeIdOf,
} from '../../licensing/index.js';
import { Accounts } from '../accounts/accounts.js';
import { Credits } from '../money/credits.js';
import { CENT } from '../money/micros.js';
import { Purchase } from './stripe.entities.js';

/** Any other status, also one that Stripe adds later, means that the money has left. */
const HARMLESS_DISPUTE = /^(won|prevented|warning_\w+)$/;

export interface Order {
  readonly amount: number;
  readonly successUrl: string;
  readonly cancelUrl: string | undefined;
}

/** Credit bought through Checkout. Events only say where to look: amounts come from Stripe. */
@Injectable()
export class Purchases {
  constructor(
    private readonly stripe: StripeAccount,
    private readonly accounts: Accounts,
    private readonly credits: Credits,
    private readonly clock: Clock,
    private readonly checkout: CheckoutClient,
  ) {}

  async checkOut(ctx: SystemContext, advertiserId: string, order: Order) {
    await this.accounts.advertiser(ctx, advertiserId);
    const metadata = { ad_advertiser_id: advertiserId };
    const price = { currency: 'usd', unit_amount: order.amount / CENT };
    return this.checkout.open({
      mode: 'payment',
      line_items: [{ quantity: 1, price_data: { ...price, product_data: { name: 'Ad credit' } } }],
      success_url: order.successUrl,
      cancel_url: order.cancelUrl,
      metadata,
      payment_intent_data: { metadata },
    });
  }

  /** This module's events are handled one at a time, so an older reading never wins. */
  @On(stripeEventReceived)
  async hear(ctx: SystemContext, event: Stripe.Event): Promise<void> {
    const { object } = event.data;
    const paymentIntentId = 'payment_intent' in object && stripeIdOf(object.payment_intent);
    if (!paymentIntentId) return;

    const advertiserId = object.object === 'checkout.session' && object.metadata?.ad_advertiser_id;
    if (advertiserId && isId(advertiserId)) {
      await ctx.db.run(sql`
        insert into ad_purchases (payment_intent_id, advertiser_id, credited, version, created_at)
        select ${paymentIntentId}, id, 0, 0, ${this.clock.now()}
        from ad_advertisers where id = ${advertiserId}
        on conflict do nothing`);
    }
    if (await ctx.db.em.count(Purchase, { paymentIntentId })) {
      await this.reconcile(ctx, paymentIntentId, await this.keptOf(paymentIntentId));
    }
  }

  /** What was paid and has not gone back, in micro-dollars. */
  private async keptOf(paymentIntentId: string): Promise<number> {
    const { charges, disputes } = this.stripe.requireClient().v1;
    const query = { payment_intent: paymentIntentId, limit: 100 };
    let cents = 0;
    for await (const charge of charges.list(query)) {
      if (charge.status !== 'succeeded' || charge.currency !== 'usd') continue;
      cents += charge.amount - charge.amount_refunded;
    }
    for await (const dispute of disputes.list(query)) {
      if (!HARMLESS_DISPUTE.test(dispute.status)) cents -= dispute.amount;
    }
    return Math.max(0, cents) * CENT;
  }

  /** Only a reversal may overdraw, so a partial refund posts what is left and reverses the rest. */
  private reconcile(ctx: SystemContext, paymentIntentId: string, kept: number): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.run(
        sql`select from ad_purchases where payment_intent_id = ${paymentIntentId} for update`,
      );
      const purchase = await tx.db.em.findOneOrFail(Purchase, { paymentIntentId });
      if (purchase.credited === kept) return;

      const { advertiserId } = purchase;
      const version = purchase.version + 1;
      const cause = {
        key: `purchase:${paymentIntentId}:${version}`,
        kind: 'credit_purchase',
        reason: `Payment ${paymentIntentId}`,
      };
      const postingId = kept > 0 ? await this.credits.add(tx, advertiserId, kept, cause) : null;
      if (purchase.postingId) {
        const reason = `Refund or dispute of payment ${paymentIntentId}`;
        await this.credits.takeBack(tx, advertiserId, purchase.postingId, reason);
      }
      await tx.db.em.nativeUpdate(
        Purchase,
        { paymentIntentId },
        { credited: kept, postingId, version },
      );
    });
  }
}
