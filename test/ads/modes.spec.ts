import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { buyCredit, DOLLAR, expectBalancedBook, openPayingMarket } from '../harness/ads.js';
import { useStripeWorld } from '../harness/stripe.js';

const world = useStripeWorld();

/** Makes every row look as it did before modes were stored. */
async function forgetModes() {
  await world.sql('update ad_purchases set mode = null');
  await world.sql('update ad_payouts set mode = null, first_held_day = null');
  await world.sql('update ad_publishers set stripe_account_mode = null');
}

test('test credit, its earnings and its waiting payout count for nothing in live mode', async () => {
  const market = await openPayingMarket(world);
  const { bot } = market;
  await buyCredit(world, market, 500);
  await bot.show();
  world.stripe.server.failNext('POST /v1/transfers', 500, 500);
  await world.pass(31 * DAY);
  await bot.show();

  await world.switchStripeTo('live');
  await world.pass(6 * MINUTE);
  expect([await market.credit(), (await bot.request()).body.ad]).toEqual([0, null]);
  expect(await bot.read()).toMatchObject({ balance_micros: 0, payout_obstacle: 'other_mode' });
  expect(await bot.payouts()).toMatchObject([{ mode: 'test', failure_code: 'other_mode' }]);
  expect(await expectBalancedBook(world)).toMatchObject({ platform_micros: 0, paid_in_micros: 0 });

  const contact = { email: 'owner@bot.example', country: 'US' };
  await bot.api.ok('POST', `/v1/publishers/${bot.id}/stripe-account/links`, contact);
  await market.connect(bot);
  await buyCredit(world, market, 100);
  await bot.show();
  await world.pass(31 * DAY);
  expect([bot.paid(), await bot.earned(), await market.credit()]).toEqual([[35], 0, 0]);
});

test('real earnings are not paid with a test transfer, and wait for the live key', async () => {
  const market = await openPayingMarket(world);
  const { bot } = market;
  const { destination, paid } = bot;
  await buyCredit(world, market, 100);
  await bot.show();

  await world.switchStripeTo('test');
  await market.connect(bot);
  await world.pass(31 * DAY);
  expect([bot.paid(), await bot.earned()]).toEqual([[], 35 * DOLLAR]);

  await world.switchStripeTo('live');
  await bot.change({ stripe_account_id: destination });
  await world.pass(HOUR);
  expect(paid()).toEqual([35]);
});

test('rows without a mode get it from Stripe, and nothing is paid until then', async () => {
  const real = await openPayingMarket(world);
  await buyCredit(world, real, 300);
  await real.bot.show();
  await world.switchStripeTo('test');
  const unreal = await openPayingMarket(world, { credit: 100 * DOLLAR });
  world.stripe.payments.refund(await buyCredit(world, unreal, 100), 5000);
  await buyCredit(world, unreal, 200);
  await unreal.bot.show();
  await unreal.bot.show();
  await forgetModes();

  await world.switchStripeTo('live');
  expect([await real.credit(), await unreal.credit()]).toEqual([200 * DOLLAR, 0]);
  expect((await unreal.bot.read()).payout_obstacle).toBe('other_mode');
  const { data } = await world.api.ok('GET', '/v1/ads/payouts');
  expect(data.map(({ mode }) => mode)).toEqual(['live', 'live', 'test']);

  await unreal.connect(unreal.bot);
  await forgetModes();
  world.stripe.server.isDown = true;
  await world.pass(31 * DAY);
  expect(await real.bot.payouts()).toEqual([]);
  world.stripe.server.isDown = false;
  await world.pass(HOUR);
  expect([real.bot.paid(), unreal.bot.paid()]).toEqual([[35], [35]]);
  await expectBalancedBook(world);
});

test('an old purchase that a test key does not know is not taken for a live one', async () => {
  await world.switchStripeTo('test');
  const market = await openPayingMarket(world);
  const charge = await buyCredit(world, market, 100);
  world.stripe.payments.charges.delete(charge.id);
  await world.sql('update ad_purchases set mode = null where payment_intent_id = $1', [
    charge.payment_intent,
  ]);
  await world.pass(HOUR);
  expect(await market.credit()).toBe(100 * DOLLAR);
  await world.switchStripeTo('live');
  expect(await market.credit()).toBe(0);
});
