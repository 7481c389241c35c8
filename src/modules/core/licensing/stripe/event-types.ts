import type Stripe from 'stripe';

/** The events that move money. Those whose webhook never came are fetched every hour. */
export const MONEY_EVENTS: Stripe.Event.Type[] = [
  'checkout.session.completed',
  'checkout.session.async_payment_succeeded',
  'invoice.paid',
  'invoice.payment_failed',
  'charge.refunded',
  'refund.failed',
  'charge.dispute.created',
  'charge.dispute.updated',
  'charge.dispute.closed',
  'refund.updated',
  'radar.early_fraud_warning.created',
  'radar.early_fraud_warning.updated',
  'transfer.reversed',
];

/** What the webhook endpoint must send. */
export const NEEDED_EVENTS: Stripe.Event.Type[] = [
  ...MONEY_EVENTS,
  'checkout.session.async_payment_failed',
  'customer.subscription.created',
  'customer.subscription.updated',
  'customer.subscription.deleted',
  'customer.subscription.paused',
  'customer.subscription.resumed',
  'invoice.voided',
  'invoice.marked_uncollectible',
];
