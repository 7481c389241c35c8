import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import Stripe from 'stripe';
import {
  Clock,
  expired,
  includesTier,
  OutboxService,
  SECOND,
  type SystemContext,
} from '../../../../platform/index.js';
import { paymentNeeded, providerUnavailable } from '../licensing.errors.js';
import { OffersService } from '../offers.service.js';
import { type Money, stripeMoney, stripePrice } from '../prices/price.js';
import { isLive } from '../seats/seat-rules.js';
import { Seat } from '../seats/seat.entities.js';
import { isStripeOutage, StripeClient } from '../stripe/stripe.client.js';
import { syncOf, syncSeat } from '../sync/sync-job.js';
import type { PlanChange } from './billing-links.service.js';
import type { Plan } from './purchase-rules.js';
import { StoreFailuresService } from './store-failures.service.js';

/** The difference is billed at once, so that a better tier is never held unpaid. */
const PRORATION = 'always_invoice';

interface CurrentPlan extends Plan {
  readonly itemId: string;
  readonly status: Stripe.Subscription.Status;
  readonly periodStart: number;
  readonly isEnding: boolean;
}

export interface Quote {
  readonly due: Money;
  /** What a downgrade leaves for later invoices. */
  readonly credit: Money;
  readonly isOnTrial: boolean;
  readonly isEnding: boolean;
  /** In seconds. Stripe charges what it quoted only if it is given the same instant. */
  readonly prorationDate: number;
}

/** Changes the price of a subscription at Stripe, after a quote. */
@Injectable()
export class PlanChangesService {
  constructor(
    private readonly stripe: StripeClient,
    private readonly offers: OffersService,
    private readonly failures: StoreFailuresService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  async planOf(seat: Seat, options: Stripe.RequestOptions = {}): Promise<CurrentPlan | undefined> {
    const { subscriptions } = this.stripe.requireClient().v1;
    const subscription = await subscriptions.retrieve(seat.externalId, {}, options);
    const { items, status, cancel_at, cancel_at_period_end } = subscription;
    const item = items.data.find(({ price }) => this.offers.tierOf('stripe', price.id));
    const { id, price, current_period_start } = item ?? items.data[0] ?? {};
    if (!id || !price || !current_period_start) return undefined;
    return {
      itemId: id,
      productId: price.id,
      price: stripePrice(price),
      status,
      periodStart: current_period_start,
      isEnding: cancel_at !== null || cancel_at_period_end,
    };
  }

  /** Stripe credits the unused time even of a period that was never paid, so that comes first. */
  async paidUpPlanOf(seat: Seat): Promise<CurrentPlan> {
    const plan = await this.failures.explained('read the subscription', () => this.planOf(seat));
    const billed = plan && this.offers.tierOf('stripe', plan.productId);
    if (seat.hasReversals && billed && !includesTier(seat.tier, billed)) {
      throw paymentNeeded(
        "The payment for this plan was refunded or disputed, so it cannot change before its next renewal is paid. Ask the bot's operator to change it, or cancel it with Manage billing in /premium status.",
      );
    }
    if (plan?.status === 'active' || plan?.status === 'trialing') return plan;
    throw paymentNeeded(
      'This subscription is not paid up, so its plan cannot change. Pay what is open with Manage billing in /premium status, and try again.',
    );
  }

  async quote(seat: Seat, plan: CurrentPlan, priceId: string): Promise<Quote> {
    const prorationDate = Math.max(plan.periodStart, Math.floor(this.clock.millis() / SECOND));
    const { invoices } = this.stripe.requireClient().v1;
    const { amount_due, total, currency } = await this.failures.explained('price the change', () =>
      invoices.createPreview({
        subscription: seat.externalId,
        subscription_details: {
          items: [{ id: plan.itemId, price: priceId }],
          proration_behavior: PRORATION,
          proration_date: prorationDate,
        },
      }),
    );
    // On trial nothing is prorated, and the preview may be of the invoice that ends the trial.
    const isOnTrial = plan.status === 'trialing';
    return {
      due: stripeMoney(isOnTrial ? 0 : amount_due, currency),
      credit: stripeMoney(Math.max(0, -total), currency),
      isOnTrial,
      isEnding: plan.isEnding,
      prorationDate,
    };
  }

  /** Safe to repeat. A quote holds only for the plan and the period that it was made in. */
  async apply(ctx: SystemContext, change: PlanChange): Promise<void> {
    const { seatId, userId, guildId, fromPriceId, priceId, prorationDate } = change;
    const seat = await ctx.db.em.findOne(Seat, { id: seatId, userId, guildId });
    const plan = seat && isLive(seat) ? await this.paidUpPlanOf(seat) : undefined;
    const isDone = plan?.productId === priceId;
    const isAsQuoted = plan?.productId === fromPriceId && plan.periodStart <= prorationDate;
    if (!seat || !plan || !(isDone || isAsQuoted)) {
      throw expired(
        'The subscription has changed since this amount was worked out. Nothing was charged. Run /premium buy for a new one.',
      );
    }
    if (!isDone) {
      await this.failures.explained('change the subscription', () =>
        this.update(seat, plan, change),
      );
    }
    await this.outbox.addMany(ctx, syncSeat, [syncOf(seat, 'news', this.clock.now())]);
  }

  private async update(seat: Seat, plan: CurrentPlan, change: PlanChange): Promise<void> {
    const params: Stripe.SubscriptionUpdateParams = {
      items: [{ id: plan.itemId, price: change.priceId }],
      proration_behavior: PRORATION,
      proration_date: change.prorationDate,
      payment_behavior: 'error_if_incomplete',
    };
    const idempotencyKey = hash('sha256', JSON.stringify(change));
    const { subscriptions } = this.stripe.requireClient().v1;
    try {
      await subscriptions.update(seat.externalId, params, { idempotencyKey });
    } catch (error) {
      if (error instanceof Stripe.errors.StripeError && error.statusCode === 402) {
        throw paymentNeeded(
          'The payment was declined or needs your approval, so the plan is as it was. Use Manage billing in /premium status to change the card, or to change the plan there.',
        );
      }
      if (!isStripeOutage(error)) throw error;
      throw providerUnavailable(
        'Stripe did not say whether the change went through. Check /premium status in a minute. Trying again never charges twice.',
      );
    }
  }
}
