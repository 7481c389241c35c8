import type Stripe from 'stripe';
import type { Offers } from '../offers.js';
import { byBestTier, namedIn, type Terms } from '../seats/seat-rules.js';
import type { SeatStatus } from '../seats/seat.entities.js';
import { stripeIdOf } from './stripe-account.js';

const STATUSES: Partial<Record<string, SeatStatus>> = {
  incomplete: 'pending',
  trialing: 'trialing',
  active: 'active',
  past_due: 'past_due',
  unpaid: 'suspended',
  paused: 'suspended',
  canceled: 'ended',
  incomplete_expired: 'ended',
};

function instant(seconds: number | null | undefined): Date | null {
  return seconds ? new Date(seconds * 1000) : null;
}

/** Reads a subscription whose latest invoice is expanded. */
export function termsOf(subscription: Stripe.Subscription, offers: Offers): Terms {
  const { items, latest_invoice, cancel_at, cancel_at_period_end, ended_at } = subscription;
  const [best] = items.data
    .flatMap(({ price }) => offers.tierOf('stripe', price.id) ?? [])
    .map((tier) => ({ tier }))
    .sort(byBestTier);
  const periodEnd = items.data[0]?.current_period_end;
  const invoice = typeof latest_invoice === 'object' ? latest_invoice : null;
  // With a bank debit, a subscription can be active days before its first money arrives.
  const awaitsFirstPayment =
    subscription.status === 'active' &&
    subscription.collection_method !== 'send_invoice' &&
    invoice?.billing_reason === 'subscription_create' &&
    invoice.status !== 'paid';

  return {
    externalId: subscription.id,
    customerId: stripeIdOf(subscription.customer),
    ...namedIn(subscription.metadata),
    tier: best?.tier,
    status: awaitsFirstPayment ? 'pending' : STATUSES[subscription.status],
    overdueSince: instant(invoice?.created) ?? undefined,
    renewsAt: instant(periodEnd),
    // The portal sets only `cancel_at`, and older integrations only `cancel_at_period_end`.
    endsAt: instant(ended_at ?? cancel_at ?? (cancel_at_period_end ? periodEnd : null)),
  };
}
