import { Injectable } from '@nestjs/common';
import Stripe from 'stripe';
import { Clock, Log, On, OutboxService, type SystemContext } from '../../../../platform/index.js';
import { OffersService } from '../offers.service.js';
import type { Terms } from '../seats/seat-rules.js';
import { Seat } from '../seats/seat.entities.js';
import type { Look, SeatSource, Verdict } from '../sync/seat-source.js';
import { syncOf, type SyncRequest, syncSeat } from '../sync/sync-job.js';
import { billsOf, isPaidFromBalance } from './bills.js';
import { type Bill, coverageOf } from './coverage.js';
import { failureTimeOf } from './failure-time.js';
import { invoicePaidBy, type Reversals, reversalsOf, subscriptionOf } from './reversals.js';
import { isStripeOutage, StripeClient, stripeIdOf } from './stripe.client.js';
import { stripeEventReceived } from './stripe-webhooks.service.js';
import { paidTerms, termsOf } from './subscription-terms.js';

const MOST_INVOICES = 1000;
const NO_REVERSALS: Reversals = { takenBack: new Set(), isDisputed: false, isCreditVoid: false };

/** Stripe's subscriptions as seats. An event's own copy is never believed, as it may be stale. */
@Injectable()
export class StripeSubscriptionsService implements SeatSource {
  readonly isOutage = isStripeOutage;

  constructor(
    private readonly account: StripeClient,
    private readonly offers: OffersService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  @On(stripeEventReceived)
  async hear(ctx: SystemContext, event: Stripe.Event): Promise<void> {
    const { id: externalId, reason } = await this.subjectOf(event);
    if (!externalId) return;
    const look = syncOf({ provider: 'stripe', externalId }, reason, this.clock.now());
    const others = reason === 'reversal' ? await this.sharingCustomer(ctx, externalId) : [];
    const otherLooks = others.map((seat) => syncOf(seat, reason, this.clock.now()));
    await this.outbox.addMany(ctx, syncSeat, [look, ...otherLooks]);
  }

  async fetch(_ctx: SystemContext, id: string, { seat, withPayments }: Look): Promise<Verdict> {
    const stripe = this.account.requireClient();
    const subscription = await stripe.v1.subscriptions
      .retrieve(id, { expand: ['latest_invoice'] })
      .catch((error: unknown) => {
        if (!(error instanceof Stripe.errors.StripeError && error.statusCode === 404)) throw error;
      });
    if (!subscription) return this.unknown(id, seat);

    const terms = termsOf(subscription, this.offers);
    if (terms.status === 'ended' || (!terms.tier && !seat)) return terms;

    // A seat that is new, or back after its end, may have refunds that were never heard of.
    const readsPayments = withPayments || !seat?.fingerprint || seat.status === 'ended';
    const reversals = readsPayments ? await reversalsOf(stripe, subscription) : NO_REVERSALS;
    const { isDisputed, isCreditVoid } = reversals;
    const invoices = await stripe.v1.invoices
      .list({ subscription: id, limit: 100 })
      .autoPagingToArray({ limit: MOST_INVOICES });
    const fromVoidCredit = isCreditVoid ? invoices.filter(isPaidFromBalance) : [];
    const takenBack = new Set([...reversals.takenBack, ...fromVoidCredit.map((one) => one.id)]);
    const bills = await this.withFailure(
      billsOf(subscription, invoices.toReversed(), takenBack, this.offers),
      subscription,
      seat,
    );
    return {
      ...paidTerms(terms, { bills, isDisputed }, this.clock.now()),
      hasReversals: isDisputed || isCreditVoid || takenBack.size > 0,
    };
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

  /** Credit belongs to the customer, so one subscription's money can pay for another. */
  private async sharingCustomer({ db }: SystemContext, externalId: string): Promise<Seat[]> {
    const customerId = (await db.em.findOne(Seat, { provider: 'stripe', externalId }))?.customerId;
    if (!customerId) return [];
    return db.em.find(Seat, {
      customerId,
      externalId: { $ne: externalId },
      status: { $ne: 'ended' },
    });
  }

  /** Stripe deletes no subscription, so one that it does not know is another mode's or account's. */
  private unknown(id: string, seat: Seat | null): Verdict {
    const { mode } = this.account;
    if (seat && seat.stripeMode !== mode) return mode === 'live' ? 'test_only' : 'out_of_reach';
    this.log.warn({ subscription: id }, 'STRIPE_SECRET_KEY does not know a subscription');
    return undefined;
  }

  /** Adds when the payment for an owed period failed, if it has. */
  private async withFailure(
    bills: Bill[],
    { status, latest_invoice }: Stripe.Subscription,
    seat: Seat | null,
  ): Promise<Bill[]> {
    const { owed } = coverageOf(bills, this.clock.now());
    if (!owed || owed.dueAt) return bills;
    // A subscription's status tells of its latest invoice alone.
    const isLatest = owed.id === stripeIdOf(latest_invoice);
    if (isLatest && status === 'active' && !owed.failedAt) return bills;

    const known = seat?.overdueSince;
    const isOnlyDebt = bills.every((bill) => bill === owed || bill.state !== 'unpaid');
    const noticedAt = status === 'past_due' && isOnlyDebt ? this.clock.now() : null;
    const failedAt =
      known && known >= owed.createdAt
        ? known
        : ((await failureTimeOf(this.account.requireClient(), owed)) ?? owed.failedAt ?? noticedAt);
    return bills.map((bill) => (bill === owed ? { ...bill, failedAt } : bill));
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
