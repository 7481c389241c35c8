import { z } from 'zod';
import { randomId } from '../stand-in/server.js';
import type { Account } from './account.js';
import { type Call, find, metadataParam, pageOf, StripeFault } from './api.js';
import type { Checkout, Order, Session } from './checkout.js';
import type { Charge, Payments } from './payments.js';

const SMALLEST_CHARGE = 50;

const lineItem = z.object({
  quantity: z.coerce.number().int().min(1),
  price_data: z.object({
    currency: z.literal('usd'),
    unit_amount: z.coerce.number().int().min(0).max(99_999_999),
    tax_behavior: z.enum(['exclusive', 'inclusive']).default('inclusive'),
    product_data: z.object({ name: z.string().min(1) }),
  }),
});
const orderParams = z.object({
  line_items: z.array(lineItem).min(1).max(100),
  invoice_creation: z.object({ enabled: z.enum(['true', 'false']) }).optional(),
  payment_intent_data: z.object({ metadata: metadataParam }).prefault({}),
});

/** What the buyer's address and promotion code do to a price. */
interface Adjustments {
  readonly taxPercent?: number;
  readonly percentOff?: number;
}

/** Checkout's `payment` mode, with prices given inline. */
export class OneOffOrders {
  private readonly charges = new Map<string, Charge>();
  private readonly adjustments = new Map<string, Adjustments>();

  constructor(
    checkout: Checkout,
    private readonly payments: Payments,
    { api }: Account,
  ) {
    api.on('GET /v1/checkout/sessions', (call) => {
      const wanted = call.params.payment_intent;
      const all = [...checkout.sessions.values()];
      return pageOf(
        all.filter((session) => !wanted || session.payment_intent === wanted),
        call,
      );
    });
    checkout.modes.set('payment', (call) => this.order(call));
  }

  chargeOf(session: Session): Charge {
    return find(this.charges, session.id);
  }

  /** Call it before the session is completed. */
  adjust(session: Session, adjustments: Adjustments): void {
    this.adjustments.set(session.id, adjustments);
  }

  private order({ params }: Call): Order {
    const given = orderParams.parse(params);
    const { line_items: items, payment_intent_data: intent } = given;
    const addsTax = items.every((item) => item.price_data.tax_behavior === 'exclusive');
    const amount = items.reduce(
      (sum, item) => sum + item.quantity * item.price_data.unit_amount,
      0,
    );
    if (amount < SMALLEST_CHARGE) {
      throw new StripeFault(400, 'amount_too_small', 'The total must be at least 50 cents.');
    }
    return {
      description: items.map((item) => item.price_data.product_data.name).join(', '),
      amount,
      place: (session) => {
        const totals = totalsOf(amount, addsTax, this.adjustments.get(session.id) ?? {});
        Object.assign(session, totals);
        const charge = this.payments.charge(totals.amount_total, {
          ...intent,
          paid: false,
          status: 'pending',
        });
        this.charges.set(session.id, charge);
        session.payment_intent = charge.payment_intent;
      },
      collect: (session) => {
        Object.assign(this.chargeOf(session), { paid: true, status: 'succeeded' });
        const hasInvoice = given.invoice_creation?.enabled === 'true';
        Object.assign(session, { invoice: hasInvoice ? randomId('in') : null });
      },
    };
  }
}

function totalsOf(subtotal: number, addsTax: boolean, adjustments: Adjustments) {
  const { taxPercent = 0, percentOff = 0 } = adjustments;
  const discount = Math.round((subtotal * percentOff) / 100);
  const price = subtotal - discount;
  const tax = Math.round((price * taxPercent) / (addsTax ? 100 : 100 + taxPercent));
  return {
    amount_subtotal: subtotal,
    amount_total: addsTax ? price + tax : price,
    total_details: { amount_discount: discount, amount_shipping: 0, amount_tax: tax },
  };
}
