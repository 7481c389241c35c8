import { afterEach, describe, expect, test } from 'vitest';
import { StripeWebhooksService } from '../../src/modules/core/licensing/stripe/stripe-webhooks.service.js';
import { DAY, MINUTE, ScopesService } from '../../src/platform/index.js';
import { buyCredit, DOLLAR, expectBalancedBook, openPayingMarket } from '../harness/ads.js';
import { scrape } from '../harness/metrics.js';
import { useStripeWorld } from '../harness/stripe.js';

const world = useStripeWorld();
afterEach(async () => {
  // No later test is to meet this one's payouts.
  await world.sql('update ad_publishers set is_suspended = true');
  await expectBalancedBook(world);
});

/** An advertiser has paid $100, and spent it on one view. */
async function spentPayment(adjustments) {
  const market = await openPayingMarket(world);
  const charge = await buyCredit(world, market, 100, adjustments);
  await market.bot.show();
  return { ...market, charge, market };
}

async function dollarsOf(bot) {
  await world.hearFromStripe();
  const { balance_micros, held_micros, frozen_micros } = await bot.read();
  const [balance, held, frozen] = [balance_micros, held_micros, frozen_micros].map(
    (n) => n / DOLLAR,
  );
  return { balance, held, frozen };
}

async function listed({ payment_intent }) {
  await world.hearFromStripe();
  const { data } = await world.api.ok('GET', '/v1/ads/contested-payments');
  return data.find((row) => row.payment_intent_id === payment_intent);
}

const release = (id) => world.api.post(`/v1/ads/contested-payments/${id}/release`);

describe('a dispute', () => {
  test('freezes only what its payment funded, and winning it sets that free', async () => {
    const market = await openPayingMarket(world, { credit: 150 * DOLLAR });
    const [first, second, third] = [market.bot, await market.addBot(), await market.addBot()];
    const charge = await buyCredit(world, market, 150);
    await buyCredit(world, market, 100);
    for (const bot of [first, second, third, third]) await bot.show();

    const dispute = world.stripe.payments.dispute(charge);
    expect(await dollarsOf(first)).toEqual({ balance: 35, held: 35, frozen: 0 });
    expect(await dollarsOf(second)).toEqual({ balance: 35, held: 17.5, frozen: 17.5 });
    expect(await dollarsOf(third)).toEqual({ balance: 70, held: 35, frozen: 35 });
    expect(await listed(charge)).toMatchObject({ contest: 'dispute', frozen_micros: 52_500_000 });
    expect(await scrape(world.api)).toMatchObject({
      galvan_ad_payments_contested: 1,
      galvan_ad_earnings_frozen_dollars: 52.5,
    });
    await world.pass(31 * DAY);
    expect([first.paid(), second.paid(), third.paid()]).toEqual([[35], [], [35]]);

    world.stripe.payments.closeDispute(dispute, 'won');
    await world.hearFromStripe();
    await world.pass(2 * DAY);
    expect([first.paid(), second.paid(), third.paid()]).toEqual([[35], [35], [35, 35]]);
    expect((await world.api.ok('GET', '/v1/ads/alerts')).contested_payments).toBe(0);
  });

  test('that is lost cancels the earnings once, however often it is told', async () => {
    const { bot, charge, grant } = await spentPayment();
    const { payments, webhooks } = world.stripe;
    const events = await webhooks.withhold(() =>
      payments.closeDispute(payments.dispute(charge), 'lost'),
    );
    for (const event of events.toReversed()) {
      await webhooks.deliver(event);
      await webhooks.deliver({ ...event, id: `${event.id}twin` });
    }
    expect(await dollarsOf(bot)).toEqual({ balance: 0, held: 0, frozen: 0 });

    await grant(200 * DOLLAR);
    await bot.show();
    await world.pass(31 * DAY);
    expect([bot.paid(), await bot.earned()]).toEqual([[35], 0]);
  });

  test("after the payout takes none of the publisher's other earnings", async () => {
    const { bot, charge, grant } = await spentPayment();
    await world.pass(31 * DAY);
    await grant(100 * DOLLAR);
    await bot.show();
    world.stripe.payments.closeDispute(world.stripe.payments.dispute(charge), 'lost');
    expect(await dollarsOf(bot)).toEqual({ balance: 35, held: 35, frozen: 0 });
  });

  test('stops a payout that waits for Stripe', async () => {
    const { bot, charge } = await spentPayment();
    await world.hearFromStripe();
    world.stripe.server.failNext('POST /v1/transfers', 500, 500);
    await world.pass(31 * DAY);
    world.stripe.payments.closeDispute(world.stripe.payments.dispute(charge), 'lost');
    await world.hearFromStripe();
    await world.pass(6 * MINUTE);
    expect(await bot.payouts()).toMatchObject([{ failure_code: 'earnings_frozen' }]);
    expect([bot.paid(), await bot.earned()]).toEqual([[], 0]);
  });

  test('that meets a transfer whose answer was lost takes no other earnings', async () => {
    const { bot, charge, grant } = await spentPayment();
    world.stripe.server.failNext('POST /v1/transfers', 'lost', 'lost');
    await world.pass(31 * DAY);
    await grant(100 * DOLLAR);
    await bot.show();
    world.stripe.payments.closeDispute(world.stripe.payments.dispute(charge), 'lost');
    await world.hearFromStripe();
    await world.pass(6 * MINUTE);
    expect(bot.paid()).toEqual([35]);
    expect(await dollarsOf(bot)).toEqual({ balance: 35, held: 35, frozen: 0 });
  });

  test('that is won while a payout waits leaves earnings that a refund still cancels', async () => {
    const { bot, charge, grant } = await spentPayment();
    const { payments, server } = world.stripe;
    await grant(100 * DOLLAR);
    await bot.show();
    const dispute = payments.dispute(charge);
    await world.hearFromStripe();
    server.failNext('POST /v1/transfers', 500, 500);
    await world.pass(31 * DAY);
    payments.closeDispute(dispute, 'won');
    await world.hearFromStripe();
    await world.pass(6 * MINUTE);
    payments.refund(charge);
    await world.hearFromStripe();
    await world.pass(2 * DAY);
    expect([bot.paid(), await bot.earned()]).toEqual([[35], 0]);
  });

  test('stops a waiting payout also when other earnings have left the hold since', async () => {
    const { bot, charge, grant } = await spentPayment();
    await world.pass(10 * DAY);
    await grant(100 * DOLLAR);
    await bot.show();
    world.stripe.server.failNext('POST /v1/transfers', 500, 500);
    await world.pass(21 * DAY);
    world.stripe.payments.dispute(charge);
    await world.hearFromStripe();
    await world.pass(10 * DAY);
    await world.pass(2 * DAY);
    expect(bot.paid()).toEqual([35]);
    expect(await dollarsOf(bot)).toEqual({ balance: 35, held: 0, frozen: 35 });
  });

  test('freezes a reversed payout that was released before it, until it is released again', async () => {
    const { bot, charge, market } = await spentPayment();
    const { transfers, payments } = world.stripe;
    await world.pass(31 * DAY);
    transfers.reverse(transfers.to(bot.destination)[0]);
    await world.hearFromStripe();
    await bot.change({ stripe_account_id: null });
    const path = `/v1/ads/payouts/${(await bot.payouts())[0].id}/release`;
    await world.api.ok('POST', path);
    await world.pass(MINUTE);
    payments.dispute(charge);
    await world.hearFromStripe();
    await market.connect(bot);
    await world.pass(2 * DAY);
    expect([bot.paid(), (await dollarsOf(bot)).frozen]).toEqual([[], 35]);

    await world.api.ok('POST', path);
    await world.pass(DAY);
    expect(bot.paid()).toEqual([35]);
  });

  test('and a void of the same view take its earnings once', async () => {
    const { bot, charge } = await spentPayment();
    world.stripe.payments.closeDispute(world.stripe.payments.dispute(charge), 'lost');
    await world.hearFromStripe();
    const { data } = await world.api.ok('GET', `/v1/ads/events?publisher_id=${bot.id}`);
    await world.api.ok('POST', '/v1/ads/voids', { ids: [data[0].id], reason: 'Invented' });
    expect(await dollarsOf(bot)).toEqual({ balance: 0, held: 0, frozen: 0 });
  });

  test('that is only an inquiry freezes the earnings until it is closed', async () => {
    const { bot, charge } = await spentPayment();
    const inquiry = world.stripe.payments.dispute(charge, 'warning_needs_response');
    expect((await dollarsOf(bot)).frozen).toBe(35);
    world.stripe.payments.closeDispute(inquiry, 'warning_closed');
    expect((await dollarsOf(bot)).frozen).toBe(0);
  });
});

describe('an early fraud warning', () => {
  test('whose webhook never came freezes later earnings too, until the operator releases them', async () => {
    const market = await openPayingMarket(world);
    const charge = await buyCredit(world, market, 200);
    await market.bot.show();
    await world.stripe.webhooks.withhold(() => world.stripe.fraudWarnings.warn(charge));
    await world.get(StripeWebhooksService).collectMissed(world.get(ScopesService).system());
    await world.settle();
    await market.bot.show();
    await world.pass(31 * DAY);
    const row = await listed(charge);
    expect(row).toMatchObject({ contest: 'fraud_warning', frozen_micros: 70 * DOLLAR });
    expect(market.bot.paid()).toEqual([]);

    expect((await release(row.id)).status).toBe(204);
    expect((await release(row.id)).body.code).toBe('nothing_to_release');
    await world.pass(DAY);
    expect(market.bot.paid()).toEqual([70]);
  });

  test('that was released freezes again when a dispute follows before the payout', async () => {
    const { bot, charge } = await spentPayment();
    world.stripe.fraudWarnings.warn(charge);
    const { id } = await listed(charge);
    await release(id);
    world.stripe.payments.dispute(charge);
    expect((await dollarsOf(bot)).frozen).toBe(35);
    expect((await release(id)).status).toBe(404);
  });
});

describe('a refund', () => {
  test('of unspent credit costs publishers nothing, and one that fails is undone', async () => {
    const market = await openPayingMarket(world);
    const charge = await buyCredit(world, market, 150);
    await market.bot.show();
    const { payments } = world.stripe;
    payments.refund(charge, 5000);
    expect((await dollarsOf(market.bot)).balance).toBe(35);
    const refund = payments.refund(charge, 4000);
    expect([(await dollarsOf(market.bot)).balance, await market.credit()]).toEqual([
      21,
      -40 * DOLLAR,
    ]);
    payments.failRefund(refund);
    expect([(await dollarsOf(market.bot)).balance, await market.credit()]).toEqual([35, 0]);
  });
});

describe('tax', () => {
  test('is added to the price, is on an invoice, and never becomes credit', async () => {
    const market = await openPayingMarket(world);
    const { payments, checkout } = world.stripe;
    const dollars = async () => (await world.hearFromStripe(), (await market.credit()) / DOLLAR);
    const charge = await buyCredit(world, market, 100, { taxPercent: 20 });
    expect([charge.amount, await dollars()]).toEqual([12_000, 100]);
    expect([...checkout.sessions.values()].at(-1).invoice).toMatch(/^in_/);

    const refund = payments.refund(charge, 3000);
    expect(await dollars()).toBe(75);
    payments.failRefund(refund);
    const dispute = payments.dispute(charge);
    expect(await dollars()).toBe(0);
    payments.closeDispute(dispute, 'won');
    expect(await dollars()).toBe(100);
  });

  test('on a discounted payment leaves what was paid for the credit itself', async () => {
    const market = await openPayingMarket(world);
    const charge = await buyCredit(world, market, 100, { taxPercent: 20, percentOff: 25 });
    expect([charge.amount, await market.credit()]).toEqual([9000, 75 * DOLLAR]);
  });
});
