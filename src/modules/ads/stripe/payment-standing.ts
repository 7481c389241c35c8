import type Stripe from 'stripe';
import { CENT } from '../charging/micros.js';
import type { Contest } from './stripe.entities.js';
import { isStandingRefund } from '../../core/licensing/index.js';

/** Any other status, also one that Stripe adds later, means that the money has left. */
const MONEY_STAYS = /^(won|prevented|warning_\w+)$/;
const OPEN_INQUIRY = /^warning_(?!closed)/;

/** A payment as Stripe has it, in cents. */
interface Payment {
  readonly paid: number;
  readonly tax: number;
  readonly refunded: number;
  readonly disputes: readonly Pick<Stripe.Dispute, 'amount' | 'status'>[];
  readonly hasFraudWarning: boolean;
}

export async function readPayment({ v1 }: Stripe, paymentIntentId: string): Promise<Payment> {
  const query = { payment_intent: paymentIntentId, limit: 100 };
  const all = { limit: 10_000 };
  const [sessions, attempts, disputes, warnings] = await Promise.all([
    v1.checkout.sessions.list(query),
    v1.charges.list(query).autoPagingToArray(all),
    v1.disputes.list(query).autoPagingToArray(all),
    v1.radar.earlyFraudWarnings.list(query),
  ]);
  const charges = attempts.filter((one) => one.status === 'succeeded' && one.currency === 'usd');
  const refunded = total(charges.map(({ amount_refunded }) => amount_refunded));
  const refunds = refunded > 0 ? await v1.refunds.list(query).autoPagingToArray(all) : [];
  const standing = refunds.filter(isStandingRefund);
  return {
    paid: total(charges.map(({ amount }) => amount)),
    tax: sessions.data[0]?.total_details?.amount_tax ?? 0,
    // Whether a charge's sum still includes a refund that failed, Stripe does not say.
    refunded:
      standing.length < refunds.length ? total(standing.map(({ amount }) => amount)) : refunded,
    disputes,
    hasFraudWarning: warnings.data.some(({ actionable }) => actionable),
  };
}

/** Credit is what was paid without its tax. Money that goes back takes its share of each. */
export function standingOf({ paid, tax, refunded, disputes, hasFraudWarning }: Payment) {
  const creditFor = (cents: number): number =>
    cents > 0 ? Number((BigInt(cents) * BigInt(paid - tax)) / BigInt(paid)) * CENT : 0;
  const withdrawn = disputes.filter(({ status }) => !MONEY_STAYS.test(status));
  const open = withdrawn.filter(({ status }) => status !== 'lost');
  const kept = paid - refunded - total(withdrawn.map(({ amount }) => amount));
  const credited = creditFor(kept);
  const contests: [Contest, boolean][] = [
    ['fraud_warning', hasFraudWarning],
    ['inquiry', disputes.some(({ status }) => OPEN_INQUIRY.test(status))],
    ['dispute', open.length > 0],
  ];
  return {
    credited,
    hasGoneBack: kept < paid,
    disputed: creditFor(kept + total(open.map(({ amount }) => amount))) - credited,
    contest: contests.find(([, applies]) => applies)?.[0] ?? null,
  };
}

function total(amounts: readonly number[]): number {
  return amounts.reduce((sum, amount) => sum + amount, 0);
}
