import { Injectable } from '@nestjs/common';
import Stripe from 'stripe';
import { Clock, Log, On, Outbox, type SystemContext } from '../../../platform/index.js';
import { Offers } from '../offers.js';
import type { Terms } from '../seats/seat-rules.js';
import type { SeatSource } from '../sync/seat-source.js';
import { syncOf, type SyncRequest, syncSeat } from '../sync/sync-job.js';
import { invoicePaidBy, isReversed, subscriptionOf } from './reversals.js';
import { isStripeOutage, StripeAccount, stripeIdOf } from './stripe-account.js';
import { stripeEventReceived } from './stripe-webhooks.js';
import { termsOf } from './subscription-terms.js';

/** Stripe's subscriptions as seats. An event's own copy is never believed, as it may be stale. */
@Injectable()
export class Subscriptions implements SeatSource {
  readonly isOutage = isStripeOutage;

  constructor(
    private readonly account: StripeAccount,
    private readonly offers: Offers,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  @On(stripeEventReceived)
  async hear(ctx: SystemContext, event: Stripe.Event): Promise<void> {
    const { id: externalId, reason } = await this.subjectOf(event);
    if (!externalId) return;
    const look = syncOf({ provider: 'stripe', externalId }, reason, this.clock.now());
    await this.outbox.addMany(ctx, syncSeat, [look]);
  }

  async fetch(
    _ctx: SystemContext,
    id: string,
    { withPayments }: { withPayments: boolean },
  ): Promise<Terms | undefined> {
    const stripe = this.account.requireClient();
    const subscription = await stripe.v1.subscriptions
      .retrieve(id, { expand: ['latest_invoice'] })
      .catch((error: unknown) => {
        // Stripe deletes no subscription, so this is another account's or mode's key.
        if (!(error instanceof Stripe.errors.StripeError && error.statusCode === 404)) throw error;
        this.log.warn({ subscription: id }, 'STRIPE_SECRET_KEY does not know a subscription');
      });
    if (!subscription) return undefined;

    const terms = { ...termsOf(subscription, this.offers), hasReversals: withPayments };
    const isTakenBack =
      withPayments && terms.status !== 'ended' && (await isReversed(stripe, subscription));
    return isTakenBack ? { ...terms, status: 'suspended' } : terms;
  }

  async *list(): AsyncIterable<Terms> {
    const { subscriptions } = this.account.requireClient().v1;
    for await (const one of subscriptions.list({ limit: 100, expand: ['data.latest_invoice'] })) {
      yield termsOf(one, this.offers);
    }
  }

  async storeGuild(id: string, guildId: string | null): Promise<void> {
    const { subscriptions } = this.account.requireClient().v1;
    try {
      await subscriptions.update(id, { metadata: { guild_id: guildId ?? '' } });
    } catch (error) {
      if (isStripeOutage(error)) throw error;
      this.log.warn({ err: error, subscription: id }, "Stripe refused a subscription's metadata");
    }
  }

  private async subjectOf({
    type,
    data: { object },
  }: Stripe.Event): Promise<{ id: string | undefined; reason: SyncRequest['reason'] }> {
    switch (object.object) {
      case 'subscription':
        return { id: object.id, reason: 'news' };
      case 'checkout.session':
        return { id: stripeIdOf(object.subscription), reason: 'news' };
      case 'invoice':
        return { id: subscriptionOf(object), reason: 'news' };
      case 'charge':
      case 'dispute':
      case 'refund': {
        const stripe = this.account.client;
        if (!stripe || !/refund|dispute/.test(type)) break;
        const invoice = await invoicePaidBy(stripe, stripeIdOf(object.payment_intent));
        return { id: subscriptionOf(invoice), reason: 'reversal' };
      }
    }
    return { id: undefined, reason: 'news' };
  }
}
