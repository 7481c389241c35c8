import { z } from 'zod';
import { type Call, find, metadataParam, StripeFault } from './api.js';
import type { Checkout, Order, Session } from './checkout.js';
import type { Charge, Payments } from './payments.js';

const SMALLEST_CHARGE = 50;

const lineItem = z.object({
  quantity: z.coerce.number().int().min(1),
  price_data: z.object({
    currency: z.literal('usd'),
    unit_amount: z.coerce.number().int().min(0).max(99_999_999),
    product_data: z.object({ name: z.string().min(1) }),
  }),
});
const orderParams = z.object({
  line_items: z.array(lineItem).min(1).max(100),
  payment_intent_data: z.object({ metadata: metadataParam }).prefault({}),
});

/** Checkout's `payment` mode, with prices given inline. */
export class OneOffOrders {
  private readonly charges = new Map<string, Charge>();

  constructor(
    checkout: Checkout,
    private readonly payments: Payments,
  ) {
    checkout.modes.set('payment', (call) => this.order(call));
  }

  chargeOf(session: Session): Charge {
    return find(this.charges, session.id);
  }

  private order({ params }: Call): Order {
    const { line_items: items, payment_intent_data: intent } = orderParams.parse(params);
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
        const charge = this.payments.charge(amount, { ...intent, paid: false, status: 'pending' });
        this.charges.set(session.id, charge);
        session.payment_intent = charge.payment_intent;
      },
      collect: (session) => {
        Object.assign(this.chargeOf(session), { paid: true, status: 'succeeded' });
      },
    };
  }
}
