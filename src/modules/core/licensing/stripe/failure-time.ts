import type Stripe from 'stripe';
import type { Bill } from './coverage.js';
import { stripeIdOf } from './stripe.client.js';

/** Ten calls. A failure that has just been heard of is on the first page. */
const MOST_EVENTS = 1000;

/** When a bill's payment first failed. No invoice says that, so the account's events are read. */
export async function failureTimeOf(stripe: Stripe, bill: Bill): Promise<Date | undefined> {
  const newestFirst = stripe.v1.events.list({
    types: ['customer.subscription.updated', 'invoice.payment_failed'],
    created: { gte: Math.floor(bill.createdAt.getTime() / 1000) },
    limit: 100,
  });
  let failedAt: Date | undefined;
  let read = 0;
  for await (const event of newestFirst) {
    if (event.type === 'invoice.payment_failed' && event.data.object.id === bill.id) {
      failedAt = new Date(event.created * 1000);
    } else if (event.type === 'customer.subscription.updated') {
      const { object, previous_attributes } = event.data;
      const isOverdue =
        object.status === 'past_due' && stripeIdOf(object.latest_invoice) === bill.id;
      if (isOverdue && previous_attributes?.status) return new Date(event.created * 1000);
    }
    read += 1;
    if (read === MOST_EVENTS) break;
  }
  return failedAt;
}
