import type Stripe from 'stripe';
import { z } from 'zod';
import { DAY } from '../../platform/index.js';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { type Call, find, metadataParam, StripeFault } from './api.js';
import { CheckoutRules } from './checkout-rules.js';

export type Session = Pick<
  Stripe.Checkout.Session,
  | 'id'
  | 'object'
  | 'mode'
  | 'status'
  | 'payment_status'
  | 'amount_total'
  | 'currency'
  | 'created'
  | 'expires_at'
  | 'client_reference_id'
  | 'metadata'
  | 'success_url'
  | 'cancel_url'
  | 'url'
> & { customer: string | null; subscription: string | null; payment_intent: string | null };

/** What one session sells. */
export interface Order {
  readonly description: string;
  /** Due at once, in cents. */
  readonly amount: number;
  /** The buyer has submitted the form: make the subscription or the payment. */
  readonly place: (session: Session) => void;
  /** The money has arrived, which with a delayed method is days later. */
  readonly collect: (session: Session) => void;
}

const sessionParams = z.object({
  mode: z.enum(['payment', 'subscription']),
  success_url: z.url(),
  cancel_url: z.url().optional(),
  customer: z.string().optional(),
  client_reference_id: z.string().max(200).optional(),
  metadata: metadataParam,
  custom_text: z.object({ submit: z.object({ message: z.string().max(1200) }) }).optional(),
  payment_method_types: z.never('is no longer a parameter').optional(),
});

/** Checkout sessions. Each mode reads its own parameters, and says what is sold. */
export class Checkout {
  readonly modes = new Map<Session['mode'], (call: Call) => Order>();
  readonly sessions = new Map<string, Session>();
  readonly orders = new Map<string, Order>();
  /** The parameters that each session was made with. */
  readonly params = new Map<string, Call['params']>();
  readonly rules = new CheckoutRules();

  constructor(private readonly account: Account) {
    account.api.on('POST /v1/checkout/sessions', (call) => this.create(call));
    account.api.on('GET /v1/checkout/sessions/:id', ({ param }) =>
      find(this.sessions, param('id')),
    );
    account.api.on('POST /v1/checkout/sessions/:id/expire', ({ param }) => {
      const session = find(this.sessions, param('id'));
      if (session.status !== 'open') {
        throw new StripeFault(400, 'parameter_invalid', 'Only an open session can be expired.');
      }
      this.expire(session);
      return session;
    });
  }

  /** The session behind an address that a buyer was given. */
  at(url: string): Session {
    return find(this.sessions, url.slice(url.lastIndexOf('/') + 1));
  }

  /** The buyer pays. With `delayed`, as by bank debit, the session stays unpaid until `clear`. */
  complete(session: Session, { delayed = false } = {}): void {
    const order = find(this.orders, session.id);
    session.status = 'complete';
    session.url = null;
    order.place(session);
    if (!delayed) this.collect(session);
    this.account.emit('checkout.session.completed', session);
  }

  clear(session: Session): void {
    this.collect(session);
    this.account.emit('checkout.session.async_payment_succeeded', session);
  }

  bounce(session: Session): void {
    this.account.emit('checkout.session.async_payment_failed', session);
  }

  expire(session: Session): void {
    session.status = 'expired';
    session.url = null;
    this.account.emit('checkout.session.expired', session);
  }

  private collect(session: Session): void {
    const order = find(this.orders, session.id);
    session.payment_status = order.amount > 0 ? 'paid' : 'no_payment_required';
    order.collect(session);
  }

  private create(call: Call): Session {
    const params = sessionParams.parse(call.params);
    this.rules.check(call.params);
    const order = this.modes.get(params.mode)?.(call);
    if (!order) throw new StripeFault(400, 'parameter_invalid', 'This mode is not modelled.');
    const id = randomId('cs_test');
    const session: Session = {
      id,
      object: 'checkout.session',
      mode: params.mode,
      status: 'open',
      payment_status: 'unpaid',
      amount_total: order.amount,
      currency: 'usd',
      created: this.account.now(),
      expires_at: this.account.now() + DAY / 1000,
      client_reference_id: params.client_reference_id ?? null,
      customer: params.customer ?? null,
      metadata: params.metadata,
      subscription: null,
      payment_intent: null,
      success_url: params.success_url,
      cancel_url: params.cancel_url ?? null,
      url: `${this.account.server.url}/pay/${id}`,
    };
    this.sessions.set(id, session);
    this.orders.set(id, order);
    this.params.set(id, call.params);
    return session;
  }
}
