import * as fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { OffersService } from '../../src/modules/core/licensing/offers.service.js';
import { applyTerms, isLive, newSeat } from '../../src/modules/core/licensing/seats/seat-rules.js';
import { StripeClient } from '../../src/modules/core/licensing/stripe/stripe.client.js';
import { StripeSubscriptionsService } from '../../src/modules/core/licensing/stripe/stripe-subscriptions.service.js';
import { Config, DAY, SECOND } from '../../src/platform/index.js';
import { PRICE_VARIABLES, StripeStandIn } from '../../src/sandbox/stripe/stand-in.js';
import { payByInvoice } from '../harness/stripe.js';

const TIERS = ['starter', 'pro', 'enterprise'];

let now = Date.UTC(2030, 0);
const clock = { millis: () => now, now: () => new Date(now) };
const stripe = await StripeStandIn.start(clock);
afterAll(() => stripe.stop());
const { subscriptions, payments, checkout } = stripe;
const config = new Config({ ...stripe.environment, ...PRICE_VARIABLES }, {});
const account = new StripeClient(config);
const source = new StripeSubscriptionsService(
  account,
  new OffersService(config),
  undefined,
  clock,
  undefined,
);

/**
 * The model: a buyer's own notes of what they were asked to pay, read from the end. An entry's
 * `lateAt` is when it failed or falls due.
 */
function tierByModel({ plan, entries, isInvoiced }) {
  if (entries.some((entry) => entry.dispute === 'open')) return 'none';
  const isKept = (entry) => entry.isPaid && !entry.refund && entry.dispute !== 'lost';

  const periods = entries.filter((entry) => entry.isPeriod);
  const lastPaid = periods.findLast((entry) => entry.isPaid);
  const firstOwed = periods[periods.indexOf(lastPaid) + 1];
  if (lastPaid ? !isKept(lastPaid) : !isInvoiced) return 'none';
  if (firstOwed && now >= firstOwed.lateAt + 7 * DAY) return 'none';

  const lastMoney = entries.findLastIndex((entry) => entry.cost > 0 && isKept(entry));
  const isOnTerms = (entry) => isInvoiced && !entry.isPaid && now < entry.lateAt;
  const shortfall = entries.findIndex(
    (entry, index) => index > lastMoney && !entry.isPeriod && !isKept(entry) && !isOnTerms(entry),
  );
  if (shortfall < 0 && !firstOwed) return plan;
  const covered = entries
    .slice(0, shortfall < 0 ? undefined : shortfall)
    .findLast((entry) => !(entry.isPeriod && entry.isPaid && !isKept(entry)));
  return TIERS[Math.min(TIERS.indexOf(plan), TIERS.indexOf(covered.tier))];
}

/** Notes the subscription's latest invoice. */
function note(buyer, isPeriod) {
  const invoice = subscriptions.latestInvoice(buyer.subscription);
  const lateAt = now + (buyer.isInvoiced ? 30 : 21) * DAY;
  const isPaid = invoice.status === 'paid';
  buyer.entries.push({
    invoice,
    isPeriod,
    isPaid,
    lateAt,
    tier: buyer.plan,
    cost: invoice.amount_due,
  });
}

async function buy(plan, method) {
  const { url } = await account.client.v1.checkout.sessions.create({
    mode: 'subscription',
    line_items: [{ price: `price_${plan}`, quantity: 1 }],
    success_url: 'https://example.com',
  });
  const session = checkout.at(url);
  checkout.complete(session, { delayed: method !== 'card' });
  const subscription = subscriptions.all.get(session.subscription);
  if (method === 'debit') subscriptions.update(subscription, { status: 'active' });
  if (method === 'invoice') payByInvoice(stripe, subscription);
  const buyer = { plan, subscription, entries: [], isInvoiced: method === 'invoice' };
  note(buyer, true);
  return buyer;
}

const isOpen = (entry) => entry.invoice.status === 'open';
const isUntouched = (entry) => entry.isPaid && entry.cost > 0 && !entry.refund && !entry.dispute;
const chargeOf = (entry) => subscriptions.invoices.chargeOf(entry.invoice);

/** Each is done to one of the entries that it fits, counted from the newest. */
const TO_AN_INVOICE = {
  pay: [
    isOpen,
    (entry, { subscription }) => {
      subscriptions.pay(subscription, entry.invoice);
      entry.isPaid = true;
    },
  ],
  fail: [
    (entry) => isOpen(entry) && !entry.invoice.due_date,
    (entry, { subscription }) => {
      subscriptions.fail(subscription, entry.invoice);
      entry.lateAt = Math.min(entry.lateAt, now);
    },
  ],
  void: [
    isOpen,
    (entry) => {
      subscriptions.invoices.void(entry.invoice);
      entry.lateAt = Math.min(entry.lateAt, now);
    },
  ],
  refund: [isUntouched, (entry) => (entry.refund = payments.refund(chargeOf(entry)))],
  failRefund: [
    (entry) => entry.refund,
    (entry) => {
      payments.failRefund(entry.refund);
      entry.refund = undefined;
    },
  ],
  dispute: [
    isUntouched,
    (entry) => {
      entry.case = payments.dispute(chargeOf(entry));
      entry.dispute = 'open';
    },
  ],
  win: [
    (entry) => entry.dispute === 'open',
    (entry) => payments.closeDispute(entry.case, (entry.dispute = 'won')),
  ],
  lose: [
    (entry) => entry.dispute === 'open',
    (entry) => payments.closeDispute(entry.case, (entry.dispute = 'lost')),
  ],
};

/** Returns false for a step that does not fit. */
function take(buyer, { action, days, tier, isAtOnce, proration, nth }) {
  const { subscription } = buyer;
  const periodEnd = subscription.items.data[0].current_period_end * SECOND;
  const paid = isAtOnce && !buyer.isInvoiced;
  now += SECOND;
  if (action === 'wait') {
    now = Math.max(now, Math.min(now + days * DAY, periodEnd));
  } else if (action === 'renew') {
    now = Math.max(now, periodEnd);
    if (paid) subscriptions.renew(subscription);
    else subscriptions.renewUnpaid(subscription);
    note(buyer, true);
  } else if (action === 'change') {
    if (tier === buyer.plan) return false;
    subscriptions.changePrice(subscription, `price_${tier}`, { proration, paid });
    buyer.plan = tier;
    if (proration === 'always_invoice') note(buyer, false);
  } else {
    const [fits, act] = TO_AN_INVOICE[action];
    const fitting = buyer.entries.filter(fits).toReversed();
    if (fitting.length === 0) return false;
    act(fitting[nth % fitting.length], buyer);
  }
  return true;
}

const tier = fc.constantFrom(...TIERS);
const common = [
  'wait',
  'wait',
  'renew',
  'renew',
  'change',
  'change',
  'change',
  'pay',
  'fail',
  'win',
  'lose',
];
const step = fc.record({
  action: fc.constantFrom(...common, ...Object.keys(TO_AN_INVOICE)),
  days: fc.constantFrom(1, 6, 8, 15, 29),
  tier,
  isAtOnce: fc.boolean(),
  proration: fc.constantFrom('always_invoice', 'always_invoice', 'create_prorations', 'none'),
  nth: fc.nat(2),
  isHeard: fc.constantFrom(true, true, false),
});
const method = fc.constantFrom('card', 'card', 'debit', 'invoice');
const steps = fc.array(step, { minLength: 1, maxLength: 24, size: 'max' });

test('a seat has the tier that its money covers, whatever happens in whatever order', async () => {
  const outcomes = new Set();
  const property = fc.asyncProperty(tier, method, steps, async (plan, paidBy, story) => {
    stripe.webhooks.events.length = 0;
    const buyer = await buy(plan, paidBy);
    const { id } = buyer.subscription;
    let seat = newSeat('stripe', id, plan, clock.now());
    for (const next of story) {
      if (!take(buyer, next) || !next.isHeard) continue;
      const terms = await source.fetch(undefined, id, { seat, withPayments: true });
      seat = applyTerms(seat, terms, clock.now());
      expect(isLive(seat) ? seat.tier : 'none').toBe(tierByModel(buyer));
      outcomes.add(isLive(seat) && seat.tier !== buyer.plan ? 'lower tier' : seat.status);
    }
  });
  await fc.assert(property, {
    seed: Number(process.env.SEAT_SEED ?? 1),
    numRuns: Number(process.env.SEAT_RUNS ?? 80),
  });
  expect([...outcomes].sort()).toEqual([
    'active',
    'lower tier',
    'past_due',
    'pending',
    'suspended',
  ]);
  expect(stripe.server.violations).toEqual([]);
}, 600_000);
