import type Stripe from 'stripe';
import { z } from 'zod';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { find, listOf, pageOf } from './api.js';
import type { Charge, Payments } from './payments.js';

const DAY = 86_400;

/** What an invoice asks for. A proration can be negative: the unused time of the earlier price. */
export interface Billed {
  readonly priceId: string;
  readonly amount: number;
  readonly period: Stripe.InvoiceLineItem.Period;
  readonly isProration: boolean;
}

type Line = Pick<
  Stripe.InvoiceLineItem,
  'id' | 'object' | 'amount' | 'period' | 'parent' | 'pricing'
>;

export type Invoice = Pick<
  Stripe.Invoice,
  | 'id'
  | 'object'
  | 'amount_due'
  | 'amount_paid'
  | 'billing_reason'
  | 'collection_method'
  | 'created'
  | 'currency'
  | 'due_date'
  | 'parent'
  | 'starting_balance'
  | 'status'
  | 'status_transitions'
  | 'total'
  | 'total_excluding_tax'
> & { customer: string; lines: Stripe.ApiList<Line> };

type Payer = Pick<
  Stripe.Subscription,
  'id' | 'metadata' | 'collection_method' | 'days_until_due'
> & {
  customer: string;
};

function lineOf(subscription: string, { priceId, amount, period, isProration }: Billed): Line {
  return {
    id: randomId('il'),
    object: 'line_item',
    amount,
    period,
    parent: {
      type: 'subscription_item_details',
      invoice_item_details: null,
      subscription_item_details: {
        invoice_item: null,
        proration: isProration,
        proration_details: null,
        subscription,
        subscription_item: `si_${subscription}`,
      },
    },
    pricing: {
      type: 'price_details',
      price_details: { price: priceId, product: `prod_${priceId}` },
      unit_amount_decimal: null,
    },
  };
}

type InvoicePayment = Pick<Stripe.InvoicePayment, 'id' | 'object' | 'payment' | 'status'> & {
  invoice: string | Invoice;
};

const paymentFilter = z.object({
  payment: z.object({ type: z.literal('payment_intent'), payment_intent: z.string() }),
});

/** Subscriptions' invoices. A charge does not name its invoice: only an invoice payment does. */
export class Invoices {
  readonly all = new Map<string, Invoice>();
  /** Each customer's credit, in cents. It pays their next invoices before any money does. */
  readonly credit = new Map<string, number>();
  private readonly chargesByInvoice = new Map<string, Charge>();

  constructor(
    private readonly account: Account,
    private readonly payments: Payments,
  ) {
    account.api.on('GET /v1/invoices', (call) => {
      const wanted = call.params.subscription;
      const invoices = [...this.all.values()].filter(
        ({ parent }) => !wanted || parent?.subscription_details?.subscription === wanted,
      );
      return pageOf(invoices, call);
    });
    account.api.on('GET /v1/invoice_payments', ({ params, expands }) => {
      const { payment } = paymentFilter.parse(params);
      const found = [...this.chargesByInvoice]
        .filter(([, charge]) => charge.payment_intent === payment.payment_intent)
        .map(([id, charge]): InvoicePayment => ({
          id: `inpay_${charge.id}`,
          object: 'invoice_payment',
          invoice: expands('data.invoice') ? find(this.all, id) : id,
          payment,
          status: 'paid',
        }));
      return listOf(found);
    });
  }

  open(payer: Payer, reason: Invoice['billing_reason'], billed: readonly Billed[]): Invoice {
    const { id, customer, metadata, collection_method, days_until_due } = payer;
    const created = this.account.now();
    const total = billed.reduce((sum, { amount }) => sum + amount, 0);
    const credit = this.credit.get(customer) ?? 0;
    this.credit.set(customer, Math.max(0, credit - total));
    const invoice: Invoice = {
      id: randomId('in'),
      object: 'invoice',
      amount_due: Math.max(0, total - credit),
      amount_paid: 0,
      billing_reason: reason,
      collection_method,
      created,
      currency: 'usd',
      customer,
      due_date: days_until_due === null ? null : created + days_until_due * DAY,
      lines: listOf(billed.map((one) => lineOf(id, one))),
      starting_balance: -credit,
      status_transitions: {
        finalized_at: created,
        marked_uncollectible_at: null,
        paid_at: null,
        voided_at: null,
      },
      total,
      total_excluding_tax: total,
      parent: {
        type: 'subscription_details',
        quote_details: null,
        subscription_details: { subscription: id, metadata: { ...metadata } },
      },
      status: 'open',
    };
    this.all.set(invoice.id, invoice);
    return invoice;
  }

  pay(invoice: Invoice): void {
    const { id, amount_due, customer } = invoice;
    if (amount_due > 0)
      this.chargesByInvoice.set(id, this.payments.charge(amount_due, { customer }));
    invoice.status = 'paid';
    invoice.amount_paid = amount_due;
    invoice.status_transitions.paid_at = this.account.now();
    this.account.emit('invoice.paid', invoice);
  }

  void(invoice: Invoice): void {
    invoice.status = 'void';
    invoice.status_transitions.voided_at = this.account.now();
    this.account.emit('invoice.voided', invoice);
  }

  chargeOf({ id }: Invoice): Charge {
    return find(this.chargesByInvoice, id);
  }
}
