import { beforeEach, expect, test } from 'vitest';
import { DAY } from '../../src/platform/index.js';
import { buyCredit, DOLLAR, expectBalancedBook, openPayingMarket } from '../harness/ads.js';
import { useStripeWorld } from '../harness/stripe.js';

const world = useStripeWorld();
beforeEach(async () => {
  if (world.stripe.mode !== 'test') await world.switchStripeTo('test');
});

// This one comes first, since a test key sends no payouts once there is a live purchase.
test('a test transfer that was reversed cannot be released as real money', async () => {
  const market = await openPayingMarket(world);
  const { bot } = market;
  await buyCredit(world, market, 100);
  await bot.show();
  await world.pass(31 * DAY);
  world.stripe.transfers.reverse(world.stripe.transfers.to(bot.destination)[0]);

  await world.switchStripeTo('live');
  await market.connect(bot);
  const [payout] = await bot.payouts();
  const { body } = await world.api.post(`/v1/ads/payouts/${payout.id}/release`);
  await world.pass(2 * DAY);
  expect([bot.paid(), body.code]).toEqual([[], 'nothing_to_release']);
});

test('test credit that the operator took away by hand is not taken again from real credit', async () => {
  const market = await openPayingMarket(world);
  await buyCredit(world, market, 100);
  const correction = { amount_micros: 100 * DOLLAR, reason: 'Only a test' };
  await world.api.ok('POST', `${market.account}/corrections`, correction);
  await market.grant(20 * DOLLAR);

  await world.switchStripeTo('live');
  expect.soft(await market.credit()).toBe(20 * DOLLAR);
  world.stripe.payments.refund(await buyCredit(world, market, 200), 1000);
  await world.hearFromStripe();
  expect(await market.credit()).toBe(210 * DOLLAR);
  await expectBalancedBook(world);
});

test('voiding a test view in live mode costs no real earnings, and gives no real credit', async () => {
  const market = await openPayingMarket(world);
  await buyCredit(world, market, 100);
  await market.bot.show();
  await world.switchStripeTo('live');
  const honest = await market.addBot();
  await buyCredit(world, market, 100);
  await honest.show();
  const { platform_micros, paid_in_micros } = await expectBalancedBook(world);

  const { data } = await world.api.ok('GET', `/v1/ads/events?publisher_id=${market.bot.id}`);
  await world.api.ok('POST', '/v1/ads/voids', { ids: [data[0].id], reason: 'Only a test' });
  await world.settle();
  expect([await honest.earned(), await market.bot.earned(), await market.credit()]).toEqual([
    35 * DOLLAR,
    0,
    0,
  ]);
  expect(await expectBalancedBook(world)).toMatchObject({ platform_micros, paid_in_micros });
});

test('an account that was entered under the test key counts as live once it is saved again', async () => {
  const { bot } = await openPayingMarket(world);
  const obstacle = async () =>
    (await world.api.ok('GET', `/v1/publishers/${bot.id}`)).payout_obstacle;
  await world.switchStripeTo('live');
  await bot.change({ name: 'Renamed' });
  expect(await obstacle()).toBe('other_mode');
  await bot.change({ stripe_account_id: bot.destination });
  expect(await obstacle()).not.toBe('other_mode');
});
