import { hash } from 'node:crypto';
import type Stripe from 'stripe';
import type { OffersService } from '../offers.service.js';
import { byBestTier, namedIn, type Terms } from '../seats/seat-rules.js';
import type { SeatStatus } from '../seats/seat.entities.js';
import { type Bill, coverageOf, overdueFrom, withinLimit } from './coverage.js';
import { instantOf, stripeIdOf, stripeModeOf } from './stripe.client.js';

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

/** What a subscription says of itself, with its latest invoice expanded. It may not be paid for. */
export function termsOf(subscription: Stripe.Subscription, offers: OffersService): Terms {
  const { items, latest_invoice, cancel_at, cancel_at_period_end, ended_at } = subscription;
  const [best] = items.data
    .flatMap(({ price }) => offers.tierOf('stripe', price.id) ?? [])
    .map((tier) => ({ tier }))
    .sort(byBestTier);
  const periodEnd = items.data[0]?.current_period_end;
  const terms = {
    externalId: subscription.id,
    stripeMode: stripeModeOf(subscription),
    customerId: stripeIdOf(subscription.customer),
    ...namedIn(subscription.metadata),
    tier: best?.tier,
    status: STATUSES[subscription.status],
    renewsAt: instantOf(periodEnd),
    // The portal sets only `cancel_at`, and older integrations only `cancel_at_period_end`.
    endsAt: instantOf(ended_at ?? cancel_at ?? (cancel_at_period_end ? periodEnd : null)),
  };
  const invoice = typeof latest_invoice === 'object' ? latest_invoice : null;
  const seen = [terms, invoice?.id, invoice?.status, invoice?.due_date];
  return { ...terms, fingerprint: hash('sha256', JSON.stringify(seen), 'base64url') };
}

/** Narrows a subscription's terms to what has been paid and not taken back. */
export function paidTerms(
  terms: Terms,
  { bills, isDisputed }: { bills: readonly Bill[]; isDisputed: boolean },
  now: Date,
): Terms {
  if (isDisputed) return { ...terms, status: 'suspended' };
  if (terms.status !== 'active' && terms.status !== 'past_due') return terms;

  const { period, owed, limit, changesAt } = coverageOf(bills, now);
  const paid = {
    ...terms,
    tier: terms.tier && withinLimit(terms.tier, limit),
    changesAt,
    mayBeUnpaid: period === 'owed',
  };
  if (period === 'never_paid') return { ...paid, status: 'pending' };
  if (period === 'taken_back') return { ...paid, status: 'suspended' };
  if (owed && (owed.failedAt || overdueFrom(owed) <= now)) {
    return { ...paid, status: 'past_due', overdueSince: overdueFrom(owed) };
  }
  // Stripe also says `past_due` over an unpaid upgrade, which costs only the better tier.
  return limit ? { ...paid, status: 'active' } : paid;
}
