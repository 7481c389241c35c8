import type Stripe from 'stripe';
import { z } from 'zod';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { type Call, find, listOf, metadataParam, pageOf } from './api.js';
import type { Checkout, Order } from './checkout.js';
import { type Invoice, Invoices } from './invoices.js';
import type { Payments } from './payments.js';

const DAY = 86_400;
const MONTH = 30 * DAY;

type Price = Pick<Stripe.Price, 'id' | 'object' | 'currency'> & {
  nickname: string;
  unit_amount: number;
};

function monthly(nickname: string, unit_amount: number): [string, Price] {
  const id = `price_${nickname.toLowerCase()}`;
  return [id, { id, object: 'price', currency: 'usd', nickname, unit_amount }];
}

export const PRICES = new Map([
  monthly('Starter', 500),
  monthly('Pro', 1500),
  monthly('Enterprise', 4000),
]);

type Item = Pick<
  Stripe.SubscriptionItem,
  'id' | 'object' | 'current_period_start' | 'current_period_end'
> & { price: Price };

export type Subscription = Pick<
  Stripe.Subscription,
  | 'id'
  | 'object'
  | 'status'
  | 'created'
  | 'metadata'
  | 'collection_method'
  | 'cancel_at'
  | 'cancel_at_period_end'
  | 'canceled_at'
  | 'ended_at'
  | 'trial_end'
> & {
  customer: string;
  latest_invoice: string;
  items: Omit<Stripe.ApiList<Item>, 'data'> & { data: [Item] };
};

const orderParams = z.object({
  line_items: z.tuple([z.object({ price: z.string(), quantity: z.literal('1') })]),
  subscription_data: z
    .object({
      metadata: metadataParam,
      trial_period_days: z.coerce.number().int().min(1).optional(),
    })
    .prefault({}),
});

/** Monthly subscriptions. Time does nothing by itself: a method stands for each thing that happens. */
export class Subscriptions {
  readonly all = new Map<string, Subscription>();
  readonly invoices: Invoices;

  constructor(
    private readonly account: Account,
    checkout: Checkout,
    payments: Payments,
  ) {
    this.invoices = new Invoices(account, payments);
    checkout.modes.set('subscription', (call) => this.order(call));

    const { api } = account;
    api.on('GET /v1/subscriptions', (call) => {
      const open = [...this.all.values()].filter(({ status }) => status !== 'canceled');
      return pageOf(
        open.map((one) => this.present(one, call.expands('data.latest_invoice'))),
        call,
      );
    });
    api.on('GET /v1/subscriptions/:id', ({ param, expands }) =>
      this.present(find(this.all, param('id')), expands('latest_invoice')),
    );
    api.on('POST /v1/subscriptions/:id', ({ param, params }) => {
      const subscription = find(this.all, param('id'));
      const merged = { ...subscription.metadata, ...metadataParam.parse(params.metadata) };
      const metadata = Object.fromEntries(Object.entries(merged).filter(([, value]) => value));
      this.update(subscription, { metadata });
      return subscription;
    });
  }

  latestInvoice({ latest_invoice }: Subscription): Invoice {
    return find(this.invoices.all, latest_invoice);
  }

  update(subscription: Subscription, changes: Partial<Subscription> = {}): void {
    Object.assign(subscription, changes);
    this.account.emit('customer.subscription.updated', subscription);
  }

  /** The period, or the trial, runs out and the next one is billed. */
  renew(subscription: Subscription, { paid = true } = {}): void {
    const [item] = subscription.items.data;
    item.current_period_start = this.account.now();
    item.current_period_end = item.current_period_start + MONTH;
    const invoice = this.bill(subscription, 'subscription_cycle', item.price.unit_amount);
    if (paid) return this.pay(subscription);
    this.account.emit('invoice.payment_failed', invoice);
    this.update(subscription, { status: 'past_due' });
  }

  /** The latest invoice is paid, at once or by a retry. */
  pay(subscription: Subscription): void {
    const invoice = this.latestInvoice(subscription);
    this.invoices.pay(invoice);
    if (invoice.amount_due > 0) this.update(subscription, { status: 'active' });
  }

  changePrice(subscription: Subscription, priceId: string): void {
    const [item] = subscription.items.data;
    const price = find(PRICES, priceId);
    const difference = Math.max(0, price.unit_amount - item.price.unit_amount);
    item.price = price;
    const due = subscription.status === 'trialing' ? 0 : difference;
    this.invoices.pay(this.bill(subscription, 'subscription_update', due));
    this.update(subscription);
  }

  /** As the portal does it: `cancel_at` is set, and `cancel_at_period_end` stays false. */
  cancelAtPeriodEnd(subscription: Subscription): void {
    const cancel_at = subscription.items.data[0].current_period_end;
    this.update(subscription, { cancel_at, canceled_at: this.account.now() });
  }

  keep(subscription: Subscription): void {
    this.update(subscription, { cancel_at: null, cancel_at_period_end: false, canceled_at: null });
  }

  end(subscription: Subscription): void {
    subscription.status = 'canceled';
    subscription.ended_at = this.account.now();
    subscription.canceled_at ??= subscription.ended_at;
    this.account.emit('customer.subscription.deleted', subscription);
  }

  private bill(
    subscription: Subscription,
    reason: Invoice['billing_reason'],
    amount: number,
  ): Invoice {
    const period = {
      start: this.account.now(),
      end: subscription.items.data[0].current_period_end,
    };
    const invoice = this.invoices.open(subscription, reason, amount, period);
    subscription.latest_invoice = invoice.id;
    return invoice;
  }

  private present(subscription: Subscription, withInvoice: boolean) {
    return withInvoice
      ? { ...subscription, latest_invoice: this.latestInvoice(subscription) }
      : subscription;
  }

  private order({ params }: Call): Order {
    const { line_items, subscription_data } = orderParams.parse(params);
    const { metadata, trial_period_days: trialDays = 0 } = subscription_data;
    const price = find(PRICES, line_items[0].price);
    const amount = trialDays > 0 ? 0 : price.unit_amount;
    const trial = trialDays > 0 ? `, after ${trialDays} days for free` : '';
    return {
      description: `${price.nickname}: $${price.unit_amount / 100} a month${trial}`,
      amount,
      place: (session) => {
        session.customer ??= randomId('cus');
        const subscription = this.draft(session.customer, price, metadata, trialDays);
        session.subscription = subscription.id;
        this.all.set(subscription.id, subscription);
        this.bill(subscription, 'subscription_create', amount);
        this.account.emit('customer.subscription.created', subscription);
      },
      collect: (session) => this.pay(find(this.all, session.subscription ?? '')),
    };
  }

  private draft(
    customer: string,
    price: Price,
    metadata: Stripe.Metadata,
    trialDays: number,
  ): Subscription {
    const now = this.account.now();
    const item: Item = {
      id: randomId('si'),
      object: 'subscription_item',
      price,
      current_period_start: now,
      current_period_end: now + (trialDays * DAY || MONTH),
    };
    return {
      id: randomId('sub'),
      object: 'subscription',
      status: trialDays > 0 ? 'trialing' : 'incomplete',
      created: now,
      customer,
      metadata,
      collection_method: 'charge_automatically',
      cancel_at: null,
      cancel_at_period_end: false,
      canceled_at: null,
      ended_at: null,
      trial_end: trialDays > 0 ? item.current_period_end : null,
      latest_invoice: '',
      items: { ...listOf([]), data: [item] },
    };
  }
}
