import type Stripe from 'stripe';
import { stripeIdOf } from './stripe-account.js';

const OPEN_DISPUTES = [
  'needs_response',
  'under_review',
  'appeal_needs_response',
  'appeal_under_review',
];

export function subscriptionOf(invoice: Stripe.Invoice | undefined): string | undefined {
  return stripeIdOf(invoice?.parent?.subscription_details?.subscription);
}

/** Neither a charge nor a dispute names its invoice. A one-off payment has none. */
export async function invoicePaidBy(
  stripe: Stripe,
  paymentIntent: string | undefined,
): Promise<Stripe.Invoice | undefined> {
  if (!paymentIntent) return undefined;
  const { data } = await stripe.v1.invoicePayments.list({
    payment: { type: 'payment_intent', payment_intent: paymentIntent },
    expand: ['data.invoice'],
  });
  const invoice = data[0]?.invoice;
  return typeof invoice === 'object' && !invoice.deleted ? invoice : undefined;
}

/**
 * Whether the money behind a subscription has gone back: while any of its payments is in dispute,
 * and when the payment for the current period was refunded in full or lost in a dispute.
 */
export async function isReversed(
  stripe: Stripe,
  subscription: Stripe.Subscription,
): Promise<boolean> {
  const periodStart = subscription.items.data[0]?.current_period_start ?? 0;
  const customer = stripeIdOf(subscription.customer);
  const { data: charges } = await stripe.v1.charges.list({ customer, limit: 100 });

  for (const charge of charges.filter(({ refunded, disputed }) => refunded || disputed)) {
    const payment_intent = stripeIdOf(charge.payment_intent);
    const invoice = await invoicePaidBy(stripe, payment_intent);
    if (!invoice || subscriptionOf(invoice) !== subscription.id) continue;

    const disputes = charge.disputed
      ? (await stripe.v1.disputes.list({ payment_intent })).data
      : [];
    if (disputes.some(({ status }) => OPEN_DISPUTES.includes(status))) return true;
    const isTakenBack = charge.refunded || disputes.some(({ status }) => status === 'lost');
    const paysThisPeriod = invoice.lines.data.some(
      ({ period }) => period.start <= periodStart && periodStart < period.end,
    );
    if (isTakenBack && paysThisPeriod) return true;
  }
  return false;
}
