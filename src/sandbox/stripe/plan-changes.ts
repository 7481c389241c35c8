import { z } from 'zod';
import type { Account } from './account.js';
import { find, StripeFault } from './api.js';
import type { Billed } from './invoices.js';
import { periodLength, PRICES } from './prices.js';
import type { Subscription, Subscriptions } from './subscriptions.js';

const changeParams = z.object({
  // Without the item's id, Stripe would add a second item and bill both.
  items: z.tuple([z.object({ id: z.string(), price: z.string() })]),
  proration_behavior: z.literal('always_invoice', 'only always_invoice is modelled'),
  proration_date: z.coerce.number().int().optional(),
  payment_behavior: z.enum(['allow_incomplete', 'error_if_incomplete']).default('allow_incomplete'),
});
type Change = z.infer<typeof changeParams>;

const previewParams = z.object({ subscription: z.string(), subscription_details: changeParams });

/** Changes of price through the API, prorated to the second, and their previews. */
export class PlanChanges {
  readonly customersWhoseCardIsDeclined = new Set<string>();

  constructor(
    private readonly account: Account,
    private readonly subscriptions: Subscriptions,
  ) {
    account.api.on('POST /v1/invoices/create_preview', ({ params }) => {
      const given = previewParams.parse(params);
      const subscription = find(subscriptions.all, given.subscription);
      const { price, total, due } = this.workOut(subscription, given.subscription_details);
      // A trial has nothing to prorate, so its next invoice is the one that ends it.
      const amounts =
        subscription.status === 'trialing'
          ? { total: price.unit_amount, amount_due: price.unit_amount }
          : { total, amount_due: due };
      return { object: 'invoice', currency: price.currency, ...amounts };
    });
    account.api.on('DELETE /v1/subscriptions/:id', ({ param }) => {
      const subscription = find(subscriptions.all, param('id'));
      subscriptions.end(subscription);
      return subscription;
    });
    subscriptions.onItemsUpdate = (subscription, params) =>
      this.apply(subscription, changeParams.parse(params));
  }

  private apply(subscription: Subscription, change: Change): void {
    const { price, period, lines, due } = this.workOut(subscription, change);
    const isDeclined = due > 0 && this.customersWhoseCardIsDeclined.has(subscription.customer);
    if (isDeclined && change.payment_behavior === 'error_if_incomplete') {
      throw new StripeFault(402, 'card_declined', 'Your card was declined.', 'card_error');
    }
    Object.assign(subscription.items.data[0], { price, ...period });
    this.subscriptions.bill(subscription, 'subscription_update', lines);
    if (isDeclined) this.subscriptions.fail(subscription);
    else this.subscriptions.pay(subscription);
  }

  private workOut(subscription: Subscription, { items: [asked], proration_date }: Change) {
    const [item] = subscription.items.data;
    const { current_period_start: start, current_period_end: end } = item;
    const price = find(PRICES, asked.price);
    const at = proration_date ?? this.account.now();
    if (subscription.ended_at) refuse('A canceled subscription cannot be changed.');
    if (asked.id !== item.id) refuse(`No such subscription item: '${asked.id}'`);
    if (price.currency !== item.price.currency) refuse('A subscription has one currency.');
    if (at < start || at > end) refuse('proration_date is outside the current period.');

    const isTrial = subscription.status === 'trialing';
    const share = isTrial ? 0 : (end - at) / (end - start);
    const startsAnew = !isTrial && periodLength(price) !== periodLength(item.price);
    const newEnd = startsAnew ? at + periodLength(price) : end;
    const lines: Billed[] = [
      {
        priceId: item.price.id,
        amount: -Math.round(item.price.unit_amount * share),
        period: { start: at, end },
        isProration: true,
      },
      {
        priceId: price.id,
        amount: Math.round(price.unit_amount * (startsAnew ? 1 : share)),
        period: { start: at, end: newEnd },
        isProration: !startsAnew,
      },
    ];
    const total = lines.reduce((sum, { amount }) => sum + amount, 0);
    const credit = this.subscriptions.invoices.credit.get(subscription.customer) ?? 0;
    const period = { current_period_start: startsAnew ? at : start, current_period_end: newEnd };
    return { price, period, lines, total, due: Math.max(0, total - credit) };
  }
}

function refuse(message: string): never {
  throw new StripeFault(400, 'parameter_invalid', message);
}
