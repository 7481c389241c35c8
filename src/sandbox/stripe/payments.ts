import type Stripe from 'stripe';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { type Call, find, pageOf } from './api.js';

export type Charge = Pick<
  Stripe.Charge,
  | 'id'
  | 'object'
  | 'amount'
  | 'amount_refunded'
  | 'currency'
  | 'created'
  | 'customer'
  | 'disputed'
  | 'metadata'
  | 'paid'
  | 'refunded'
  | 'status'
> & { payment_intent: string };

type Dispute = Pick<
  Stripe.Dispute,
  'id' | 'object' | 'amount' | 'currency' | 'created' | 'status'
> & {
  charge: string;
  payment_intent: string;
};

type Refund = Pick<
  Stripe.Refund,
  'id' | 'object' | 'amount' | 'currency' | 'created' | 'status'
> & {
  charge: string;
  payment_intent: string;
};

/** Money that was taken, and the ways in which it goes back. */
export class Payments {
  readonly charges = new Map<string, Charge>();
  readonly disputes = new Map<string, Dispute>();
  readonly refunds = new Map<string, Refund>();

  constructor(private readonly account: Account) {
    const { api } = account;
    api.on('GET /v1/charges', (call) => {
      const { customer } = call.params;
      const charges = [...this.charges].filter(([, one]) => !customer || one.customer === customer);
      return pageByPayment(new Map(charges), call);
    });
    api.on('GET /v1/charges/:id', ({ param }) => find(this.charges, param('id')));
    api.on('GET /v1/refunds', (call) => pageByPayment(this.refunds, call));
    api.on('GET /v1/disputes', (call) => pageByPayment(this.disputes, call));
    api.on('GET /v1/disputes/:id', ({ param }) => find(this.disputes, param('id')));
  }

  /** A payment that succeeded, in cents. */
  charge(amount: number, details: Partial<Charge> = {}): Charge {
    const charge: Charge = {
      id: randomId('ch'),
      object: 'charge',
      amount,
      amount_refunded: 0,
      currency: 'usd',
      created: this.account.now(),
      customer: null,
      disputed: false,
      metadata: {},
      paid: true,
      payment_intent: randomId('pi'),
      refunded: false,
      status: 'succeeded',
      ...details,
    };
    this.charges.set(charge.id, charge);
    return charge;
  }

  /** Refunds all that is left, unless given an amount. */
  refund(charge: Charge, amount = charge.amount - charge.amount_refunded): Refund {
    const refund: Refund = {
      id: randomId('re'),
      object: 'refund',
      amount,
      currency: charge.currency,
      created: this.account.now(),
      charge: charge.id,
      payment_intent: charge.payment_intent,
      status: 'succeeded',
    };
    this.refunds.set(refund.id, refund);
    charge.amount_refunded += amount;
    charge.refunded = charge.amount_refunded === charge.amount;
    this.account.emit('charge.refunded', charge);
    return refund;
  }

  /** The buyer's bank sends the money back. No event of the charge's own tells of it. */
  failRefund(refund: Refund): void {
    const charge = find(this.charges, refund.charge);
    refund.status = 'failed';
    charge.amount_refunded -= refund.amount;
    charge.refunded = false;
    this.account.emit('refund.failed', refund);
  }

  dispute(charge: Charge, status: Dispute['status'] = 'needs_response'): Dispute {
    const dispute: Dispute = {
      id: randomId('du'),
      object: 'dispute',
      amount: charge.amount,
      currency: charge.currency,
      created: this.account.now(),
      charge: charge.id,
      payment_intent: charge.payment_intent,
      status,
    };
    charge.disputed = true;
    this.disputes.set(dispute.id, dispute);
    this.account.emit('charge.dispute.created', dispute);
    return dispute;
  }

  closeDispute(dispute: Dispute, status: 'won' | 'lost' | 'warning_closed'): void {
    dispute.status = status;
    this.account.emit('charge.dispute.closed', dispute);
  }
}

function pageByPayment<T extends { id: string; payment_intent: string }>(
  objects: ReadonlyMap<string, T>,
  call: Call,
) {
  const wanted = call.params.payment_intent;
  return pageOf(
    [...objects.values()].filter((one) => !wanted || one.payment_intent === wanted),
    call,
  );
}
