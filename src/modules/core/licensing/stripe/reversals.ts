import type Stripe from 'stripe';
import { stripeIdOf } from './stripe.client.js';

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

export interface Reversals {
  /** The ids of the invoices whose payment was refunded in full, or lost in a dispute. */
  readonly takenBack: ReadonlySet<string>;
  /** One of its payments is in dispute. */
  readonly isDisputed: boolean;
  /** The customer charged back a payment for another subscription, which may have left credit. */
  readonly isCreditVoid: boolean;
}

/** A refund can fail days after it was made, and the money then stays. */
export function isStandingRefund({ status }: Stripe.Refund): boolean {
  return status !== 'failed' && status !== 'canceled';
}

async function isRefunded(stripe: Stripe, charge: Stripe.Charge): Promise<boolean> {
  if (!charge.refunded) return false;
  const payment_intent = stripeIdOf(charge.payment_intent);
  const { data } = await stripe.v1.refunds.list({ payment_intent, limit: 100 });
  const standing = data.filter(isStandingRefund);
  const refunded = standing.reduce((sum, { amount }) => sum + amount, 0);
  return standing.length === data.length || refunded >= charge.amount;
}

/** What has gone back of a subscription's money, among its customer's last 100 payments. */
export async function reversalsOf(
  stripe: Stripe,
  subscription: Stripe.Subscription,
): Promise<Reversals> {
  const customer = stripeIdOf(subscription.customer);
  const { data: charges } = await stripe.v1.charges.list({ customer, limit: 100 });
  const takenBack = new Set<string>();
  let isDisputed = false;
  let isCreditVoid = false;

  for (const charge of charges.filter(({ refunded, disputed }) => refunded || disputed)) {
    const payment_intent = stripeIdOf(charge.payment_intent);
    const invoice = await invoicePaidBy(stripe, payment_intent);
    if (!invoice || !subscriptionOf(invoice)) continue;

    const disputes = charge.disputed
      ? (await stripe.v1.disputes.list({ payment_intent })).data
      : [];
    const isLost = disputes.some(({ status }) => status === 'lost');
    if (subscriptionOf(invoice) !== subscription.id) {
      isCreditVoid ||= isLost;
      continue;
    }
    isDisputed ||= disputes.some(({ status }) => OPEN_DISPUTES.includes(status));
    if (isLost || (await isRefunded(stripe, charge))) takenBack.add(invoice.id);
  }
  return { takenBack, isDisputed, isCreditVoid };
}
