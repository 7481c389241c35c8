import type Stripe from 'stripe';
import { z } from 'zod';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { type Call, find, listOf, metadataParam, pageOf } from './api.js';
import type { Checkout, Order } from './checkout.js';
import { type Billed, type Invoice, Invoices } from './invoices.js';
import type { Payments } from './payments.js';
import { periodLength, type Price, PRICES } from './prices.js';

const DAY = 86_400;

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
  | 'days_until_due'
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

interface PriceChange {
  /** `create_prorations` leaves the difference for the next invoice, and `none` forgoes it. */
  readonly proration?: 'always_invoice' | 'create_prorations' | 'none';
  /** Whether the invoice is paid at once. Otherwise it stays open, for `pay` or `fail`. */
  readonly paid?: boolean;
  /** Whether what a downgrade leaves over pays later invoices. Otherwise it is forgone. */
  readonly keepsCredit?: boolean;
}

/** Subscriptions. Time does nothing by itself: a method stands for each thing that happens. */
export class Subscriptions {
  readonly all = new Map<string, Subscription>();
  readonly invoices: Invoices;
  onItemsUpdate: ((subscription: Subscription, params: Call['params']) => void) | undefined;
  private readonly failed = new Set<string>();
  /** Prorations that wait for each subscription's next invoice. */
  private readonly unbilled = new Map<string, Billed[]>();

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
      if (params.items) this.onItemsUpdate?.(subscription, params);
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
    const { status } = subscription;
    Object.assign(subscription, changes);
    const previous = status === subscription.status ? {} : { status };
    this.account.emit('customer.subscription.updated', subscription, previous);
  }

  /** The period, or the trial, runs out and the next one is billed. */
  renew(subscription: Subscription, { paid = true } = {}): void {
    this.openPeriod(subscription);
    if (paid) this.pay(subscription);
    else this.fail(subscription);
  }

  /** A renewal by bank debit or by a sent invoice: the subscription is active, with nothing paid. */
  renewUnpaid(subscription: Subscription): Invoice {
    const invoice = this.openPeriod(subscription);
    const { status } = subscription;
    this.update(subscription, { status: status === 'trialing' ? 'active' : status });
    return invoice;
  }

  /** An invoice is paid, at once or by a retry. The status follows the latest invoice alone. */
  pay(subscription: Subscription, invoice = this.latestInvoice(subscription)): void {
    this.invoices.pay(invoice);
    this.failed.delete(invoice.id);
    const isTrial = subscription.status === 'trialing' && invoice.total === 0;
    if (!isTrial && !this.failed.has(subscription.latest_invoice))
      this.update(subscription, { status: 'active' });
  }

  /** A card is declined, or a debit bounces days after its invoice. */
  fail(subscription: Subscription, invoice = this.latestInvoice(subscription)): void {
    this.failed.add(invoice.id);
    this.account.emit('invoice.payment_failed', invoice);
    if (invoice.id === subscription.latest_invoice)
      this.update(subscription, { status: 'past_due' });
  }

  changePrice(
    subscription: Subscription,
    priceId: string,
    { proration = 'always_invoice', paid = true, keepsCredit = false }: PriceChange = {},
  ): void {
    const [item] = subscription.items.data;
    const unused = this.restOfPeriod(subscription, true);
    item.price = find(PRICES, priceId);
    const remaining = this.restOfPeriod(subscription, true);
    const credited = keepsCredit ? unused.amount : Math.min(unused.amount, remaining.amount);
    if (proration !== 'none') {
      const waiting = this.unbilled.get(subscription.id) ?? [];
      this.unbilled.set(subscription.id, [...waiting, { ...unused, amount: -credited }, remaining]);
    }
    if (proration !== 'always_invoice') return this.update(subscription);

    const invoice = this.bill(subscription, 'subscription_update', []);
    if (paid || invoice.amount_due === 0) this.pay(subscription);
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

  private openPeriod(subscription: Subscription): Invoice {
    const [item] = subscription.items.data;
    item.current_period_start = this.account.now();
    item.current_period_end = item.current_period_start + periodLength(item.price);
    const line = { ...this.restOfPeriod(subscription, false), amount: item.price.unit_amount };
    return this.bill(subscription, 'subscription_cycle', [line]);
  }

  /** The present price from now to the period's end. A part of a period costs as much as all. */
  private restOfPeriod({ items, status }: Subscription, isProration: boolean): Billed {
    const [{ price, current_period_end: end }] = items.data;
    const amount = status === 'trialing' ? 0 : price.unit_amount;
    return { priceId: price.id, amount, period: { start: this.account.now(), end }, isProration };
  }

  bill(
    subscription: Subscription,
    reason: Invoice['billing_reason'],
    billed: readonly Billed[],
  ): Invoice {
    const waiting = this.unbilled.get(subscription.id) ?? [];
    this.unbilled.delete(subscription.id);
    const invoice = this.invoices.open(subscription, reason, [...waiting, ...billed]);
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
      description: `${price.nickname}: $${price.unit_amount / 100} a ${price.recurring.interval}${trial}`,
      amount,
      place: (session) => {
        session.customer ??= randomId('cus');
        const subscription = this.draft(session.customer, price, metadata, trialDays);
        session.subscription = subscription.id;
        this.all.set(subscription.id, subscription);
        this.bill(subscription, 'subscription_create', [this.restOfPeriod(subscription, false)]);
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
      current_period_end: now + (trialDays * DAY || periodLength(price)),
    };
    return {
      id: randomId('sub'),
      object: 'subscription',
      status: trialDays > 0 ? 'trialing' : 'incomplete',
      created: now,
      customer,
      metadata,
      collection_method: 'charge_automatically',
      days_until_due: null,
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
