import { Injectable } from '@nestjs/common';
import type Stripe from 'stripe';
import {
  Clock,
  dayRangeOf,
  type DayRangeQuery,
  On,
  type SystemContext,
} from '../../../../platform/index.js';
import { OffersService } from '../offers.service.js';
import { Seat } from '../seats/seat.entities.js';
import { invoicePaidBy, isStandingRefund, subscriptionOf } from '../stripe/reversals.js';
import { StripeClient, stripeIdOf } from '../stripe/stripe.client.js';
import { stripeEventReceived } from '../stripe/stripe-webhooks.service.js';
import { SeatPayment } from './revenue.entities.js';
import { paymentsByDay, stageMoves } from './revenue.store.js';
import { seatsByDay } from './stages.js';
import { stripeMoney } from '../prices/price.js';

/** The part of an amount of this invoice that is not tax. */
function beforeTax(amount: number, { total, total_excluding_tax: net }: Stripe.Invoice): number {
  return total > 0 ? Math.round((amount * (net ?? total)) / total) : amount;
}

/** What seats have brought in, and how many there were. Only Stripe tells what was paid. */
@Injectable()
export class RevenueService {
  constructor(
    private readonly stripe: StripeClient,
    private readonly offers: OffersService,
    private readonly clock: Clock,
  ) {}

  async byDay(ctx: SystemContext, query: DayRangeQuery) {
    const range = dayRangeOf(query, this.clock.now());
    const { mode } = this.stripe;
    const payments = Map.groupBy(await paymentsByDay(ctx, range, mode), ({ day }) => day);
    return seatsByDay(range.days, await stageMoves(ctx, range, mode)).map((seats) => ({
      ...seats,
      revenue: (payments.get(seats.day) ?? []).map(({ currency, paid, returned }) => ({
        currency,
        paid: stripeMoney(paid, currency).amount,
        returned: stripeMoney(returned, currency).amount,
      })),
    }));
  }

  @On(stripeEventReceived)
  async hear(ctx: SystemContext, event: Stripe.Event): Promise<void> {
    const { client } = this.stripe;
    const { object } = event.data;
    if (event.type === 'invoice.paid') {
      await this.record(ctx, event.data.object);
    } else if (client && 'payment_intent' in object && /refund|dispute/.test(event.type)) {
      const paymentIntent = stripeIdOf(object.payment_intent);
      const invoice = await invoicePaidBy(client, paymentIntent);
      if (invoice) await this.record(ctx, invoice, await this.returnedOf(client, paymentIntent));
    }
  }

  /** Without `returned`, a payment that is known stays as it is: its refund may have come first. */
  private async record(ctx: SystemContext, invoice: Stripe.Invoice, returned?: number) {
    const paid = invoice.amount_paid;
    if (paid <= 0 || !(await this.isForSeat(ctx, invoice))) return;
    const payment = {
      invoiceId: invoice.id,
      mode: this.stripe.mode,
      currency: invoice.currency,
      amount: beforeTax(paid, invoice),
      returned: beforeTax(Math.min(returned ?? 0, paid), invoice),
      paidAt: new Date((invoice.status_transitions.paid_at ?? invoice.created) * 1000),
    };
    const onConflictAction = returned === undefined ? 'ignore' : 'merge';
    await ctx.db.em.upsert(SeatPayment, payment, { onConflictAction });
  }

  /** A seat goes on being billed at a price that the operator has stopped naming. */
  private async isForSeat({ db }: SystemContext, invoice: Stripe.Invoice): Promise<boolean> {
    const hasKnownPrice = invoice.lines.data.some(({ pricing }) =>
      this.offers.tierOf('stripe', stripeIdOf(pricing?.price_details?.price) ?? ''),
    );
    const externalId = subscriptionOf(invoice);
    if (hasKnownPrice || !externalId) return hasKnownPrice;
    return (await db.em.count(Seat, { provider: 'stripe', externalId })) > 0;
  }

  private async returnedOf({ v1 }: Stripe, payment_intent: string | undefined): Promise<number> {
    const refunds = await v1.refunds.list({ payment_intent, limit: 100 });
    const disputes = await v1.disputes.list({ payment_intent });
    return [
      ...refunds.data.filter(isStandingRefund),
      ...disputes.data.filter(({ status }) => status === 'lost'),
    ].reduce((sum, { amount }) => sum + amount, 0);
  }
}
