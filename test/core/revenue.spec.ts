import { expect, test } from 'vitest';
import { DAY } from '../../src/platform/index.js';
import { openMarket } from '../harness/ads.js';
import { useBillingWorld } from '../harness/billing.js';
import { schemaBefore } from '../harness/earlier-schema.js';

const world = useBillingWorld();

const dayOf = (offset = 0) =>
  world.clock
    .after(offset * DAY)
    .toISOString()
    .slice(0, 10);
const days = async (query = '') => (await world.api.ok('GET', `/v1/billing/revenue${query}`)).data;

async function today() {
  await world.hearFromStripe();
  return (await days()).at(-1);
}

/** On a new day, so that its figures are this test's alone. */
async function subscribed() {
  await world.pass(DAY);
  const guild = await world.guild();
  const subscription = await world.subscribe(guild, guild.alice, 'pro');
  const { subscriptions } = world.stripe;
  const invoice = subscriptions.latestInvoice(subscription);
  return { guild, subscription, invoice, charge: subscriptions.invoices.chargeOf(invoice) };
}

test('a subscription counts from its first day to its last, and a grant never does', async () => {
  const { guild, subscription, invoice } = await subscribed();
  await world.grant({ tier: 'enterprise', guild_id: guild.id });
  expect((await today()).revenue).toEqual([
    { currency: 'usd', paid: invoice.total / 100, returned: 0 },
  ]);
  await world.pass(2 * DAY);
  world.stripe.subscriptions.end(subscription);
  await world.hearFromStripe();

  const figures = (await days(`?from=${dayOf(-3)}`)).map((day) => [
    day.subscriptions,
    day.subscriptions_started,
    day.subscriptions_ended,
  ]);
  expect(figures).toEqual([
    [0, 0, 0],
    [1, 1, 0],
    [1, 0, 0],
    [0, 0, 1],
  ]);
  expect(await days(`?from=${dayOf(-1)}&to=${dayOf(-1)}`)).toMatchObject([{ subscriptions: 1 }]);
});

test('a refund is taken off, also after the end, until it fails', async () => {
  const { subscription, charge } = await subscribed();
  world.stripe.subscriptions.end(subscription);
  const refund = world.stripe.payments.refund(charge, 300);
  expect((await today()).revenue).toMatchObject([{ paid: charge.amount / 100, returned: 3 }]);
  world.stripe.payments.failRefund(refund);
  expect((await today()).revenue).toMatchObject([{ returned: 0 }]);
});

test('a lost dispute is taken off, tax is left out, and a late webhook changes neither', async () => {
  let bought;
  await world.stripe.webhooks.withhold(async () => (bought = await subscribed()));
  const { invoice, charge } = bought;
  invoice.total_excluding_tax = 700;
  const { payments } = world.stripe;
  payments.closeDispute(payments.dispute(charge), 'lost');
  await world.hearFromStripe();
  world.stripe.emit('invoice.paid', invoice);
  expect((await today()).revenue).toMatchObject([{ paid: 7, returned: 7 }]);
});

test('a payment whose webhook never came is found', async () => {
  let bought;
  await world.stripe.webhooks.withhold(async () => (bought = await subscribed()));
  await world.reconcile();
  expect((await today()).revenue).toMatchObject([{ paid: bought.invoice.total / 100 }]);
});

test('a trial at Whop is counted, and so is its first payment', async () => {
  await world.pass(DAY);
  const guild = await world.guild();
  const named = { discord_user_id: guild.alice.id, guild_id: guild.id };
  const membership = world.whop.sell('plan_pro', named, 'trialing');
  await world.tier(guild);
  expect(await today()).toMatchObject({ trials: 1, trials_started: 1, subscriptions_started: 0 });
  await world.pass(DAY);
  world.whop.change(membership, 'membership.activated', { status: 'active' });
  await world.tier(guild);
  expect(await today()).toMatchObject({ trials: 0, trials_converted: 1, subscriptions_started: 1 });
});

test("the ad network's revenue is what was charged, less the publisher's share", async () => {
  const market = await openMarket(world, { bid_micros: 1_000_000 });
  await market.bot.show();
  const { data } = await world.api.ok('GET', `/v1/ads/revenue?from=${dayOf(-1)}`);
  expect(data).toEqual([
    { day: dayOf(-1), spent_micros: 0, kept_micros: 0 },
    { day: dayOf(), spent_micros: 1_000_000, kept_micros: 650_000 },
  ]);
});

test('a range that is backwards or over two years long is refused', async () => {
  for (const from of [dayOf(1), dayOf(-731)]) {
    const { body } = await world.api.get(`/v1/billing/revenue?from=${from}`);
    expect(body.detail).toContain('730 days before to');
  }
});

test('seats from before the history was kept count from the day that they were bought', async () => {
  const { sql, upgrade } = await schemaBefore('revenue');
  await sql(`
    insert into seats (id, provider, external_id, status, tier, created_at, is_pinned, is_moved_here, has_reversals)
    select id, provider, id, status, 'pro', '2026-12-01T00:00Z', false, false, false
    from (values (1, 'stripe', 'active'), (2, 'whop', 'trialing'), (3, 'stripe', 'ended'), (4, 'operator', 'active'))
      as old (id, provider, status)`);
  await upgrade();
  const since = new Date('2026-12-01T00:00:00Z');
  expect(
    await sql('select seat_id, new_stage, changed_at from seat_stage_changes order by 1'),
  ).toEqual([
    { seat_id: '1', new_stage: 'paying', changed_at: since },
    { seat_id: '2', new_stage: 'trial', changed_at: since },
  ]);
});

test('a trial that is cancelled at Whop is no sale', async () => {
  await world.pass(DAY);
  const membership = world.whop.sell('plan_pro', {}, 'trialing');
  await world.whop.webhooks.flush();
  await world.settle();
  world.whop.change(membership, 'membership.cancel_at_period_end_changed', { status: 'canceling' });
  await world.whop.webhooks.flush();
  expect(await today()).toMatchObject({ trials: 1, trials_converted: 0, subscriptions_started: 0 });
});

test('a renewal at a price that the operator has stopped naming is still revenue', async () => {
  const { subscription, invoice } = await subscribed();
  await world.switchStripeTo('test', { STRIPE_PRICE_PRO: 'price_newer' });
  await world.pass(DAY);
  world.stripe.subscriptions.renew(subscription);
  expect((await today()).revenue).toMatchObject([{ paid: invoice.total / 100 }]);
  await world.switchStripeTo('test');
});

test("test mode's money and seats are not shown in live mode", async () => {
  await subscribed();
  expect((await today()).subscriptions_started).toBe(1);
  await world.switchStripeTo('live');
  expect(await today()).toMatchObject({
    revenue: [],
    subscriptions_started: 0,
    subscriptions_ended: 0,
  });
});
