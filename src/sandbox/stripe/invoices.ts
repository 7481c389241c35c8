import type Stripe from 'stripe';
import { z } from 'zod';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { find, listOf } from './api.js';
import type { Charge, Payments } from './payments.js';

type Line = Pick<Stripe.InvoiceLineItem, 'id' | 'object' | 'amount' | 'period'>;

export type Invoice = Pick<
  Stripe.Invoice,
  | 'id'
  | 'object'
  | 'amount_due'
  | 'amount_paid'
  | 'billing_reason'
  | 'created'
  | 'parent'
  | 'status'
> & { customer: string; lines: Stripe.ApiList<Line> };

type InvoicePayment = Pick<Stripe.InvoicePayment, 'id' | 'object' | 'payment' | 'status'> & {
  invoice: string | Invoice;
};

const paymentFilter = z.object({
  payment: z.object({ type: z.literal('payment_intent'), payment_intent: z.string() }),
});

/** Subscriptions' invoices. A charge does not name its invoice: only an invoice payment does. */
export class Invoices {
  readonly all = new Map<string, Invoice>();
  private readonly chargesByInvoice = new Map<string, Charge>();

  constructor(
    private readonly account: Account,
    private readonly payments: Payments,
  ) {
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

  open(
    { id, customer, metadata }: { id: string; customer: string; metadata: Stripe.Metadata },
    reason: Invoice['billing_reason'],
    amount: number,
    period: Line['period'],
  ): Invoice {
    const invoice: Invoice = {
      id: randomId('in'),
      object: 'invoice',
      amount_due: amount,
      amount_paid: 0,
      billing_reason: reason,
      created: this.account.now(),
      customer,
      lines: listOf<Line>([{ id: randomId('il'), object: 'line_item', amount, period }]),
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
    this.account.emit('invoice.paid', invoice);
  }

  chargeOf({ id }: Invoice): Charge {
    return find(this.chargesByInvoice, id);
  }
}
