import type Stripe from 'stripe';
import type { OffersService } from '../offers.service.js';
import { byBestTier } from '../seats/seat-rules.js';
import type { Bill } from './coverage.js';
import { instantOf, stripeIdOf } from './stripe.client.js';

type Line = Stripe.InvoiceLineItem;

/** Whether a line bills a whole period, and neither a part of one nor a one-off item. */
function isWholePeriod({ parent }: Line): boolean {
  return parent?.subscription_item_details?.proration === false;
}

function kindOf(invoice: Stripe.Invoice, periodEnd: number | undefined): Bill['kind'] {
  if (invoice.billing_reason === 'subscription_create') return 'first';
  if (invoice.billing_reason === 'subscription_cycle') return 'renewal';
  // A change from monthly to yearly starts a period, unless it still waits for its payment.
  const startsPeriod = invoice.lines.data.some(
    (line) => isWholePeriod(line) && (invoice.status === 'paid' || line.period.end === periodEnd),
  );
  return startsPeriod ? 'restart' : 'change';
}

/** The tier of the latest thing billed. An invoice can also carry prorations from before. */
function tierOf({ lines }: Stripe.Invoice, offers: OffersService): Bill['tier'] {
  const whole = lines.data.filter(isWholePeriod);
  const charged = whole.length > 0 ? whole : lines.data.filter(({ amount }) => amount >= 0);
  const known = charged.flatMap(({ pricing, period }) => {
    const tier = offers.tierOf('stripe', stripeIdOf(pricing?.price_details?.price) ?? '');
    return tier ? { tier, start: period.start } : [];
  });
  return known.sort((a, b) => b.start - a.start || byBestTier(a, b))[0]?.tier;
}

function failureOf({ status_transitions }: Stripe.Invoice): Date | null {
  return instantOf(status_transitions.marked_uncollectible_at ?? status_transitions.voided_at);
}

export function isPaidFromBalance({
  total,
  amount_due,
  starting_balance,
}: Stripe.Invoice): boolean {
  return total > 0 && amount_due === 0 && starting_balance < 0;
}

/** A subscription's invoices, oldest first, as bills. `takenBack` holds invoices' ids. */
export function billsOf(
  subscription: Stripe.Subscription,
  invoices: readonly Stripe.Invoice[],
  takenBack: ReadonlySet<string>,
  offers: OffersService,
): Bill[] {
  const periodEnd = subscription.items.data[0]?.current_period_end;
  let hasCredit = false;
  return invoices.map((invoice) => {
    const kind = kindOf(invoice, periodEnd);
    const isCredited = invoice.lines.data.some(({ amount }) => amount < 0);
    // Credit that the operator gave by hand is as good as money.
    hasCredit ||= isCredited;
    const usesCredit = isCredited || (hasCredit && invoice.starting_balance < 0);
    const paidState = takenBack.has(invoice.id) ? 'taken_back' : 'paid';
    return {
      id: invoice.id,
      kind,
      tier: tierOf(invoice, offers),
      state: invoice.status === 'paid' ? paidState : 'unpaid',
      isFromCredit:
        kind !== 'first' && invoice.amount_due === 0 && (usesCredit || kind === 'change'),
      createdAt: new Date(invoice.created * 1000),
      dueAt: instantOf(invoice.due_date),
      failedAt: failureOf(invoice),
    };
  });
}
