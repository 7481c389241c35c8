import { expect, test } from 'vitest';
import {
  formatPrice,
  stripePrice,
  whopPrice,
} from '../../src/modules/core/licensing/prices/price.js';
import { HOUR } from '../../src/platform/index.js';
import { PRICES } from '../../src/sandbox/stripe/prices.js';
import { linkIn, useBillingWorld, visit } from '../harness/billing.js';

const OLD = { ...PRICES.get('price_pro'), id: 'price_old', unit_amount: 900 };
PRICES.set(OLD.id, OLD);
PRICES.set('price_archived', {
  ...PRICES.get('price_pro_yearly'),
  id: 'price_archived',
  active: false,
  unit_amount: 1,
});

const world = useBillingWorld({
  STRIPE_PRICE_PRO: 'price_pro,price_old,price_archived,price_pro_yearly',
  WHOP_PLAN_PRO: 'plan_pro,plan_pro_yearly',
});

const pro = async () => (await world.api.as(undefined).ok('GET', '/v1/tiers')).data[1];
const labels = async () =>
  (await pro()).prices.map(({ provider, label }) => `${provider} ${label}`);
const ALL = [
  'stripe $15.00 a month',
  'stripe $150.00 a year',
  'whop $15.00 a month',
  'whop $149.90 a year',
];

test('lists the first monthly and yearly price of each store, and sells them', async () => {
  expect(await labels()).toEqual(ALL);
  expect((await pro()).features).toEqual(expect.arrayContaining(['The API', 'Moderation']));
  expect((await pro()).features).not.toContain('Audio tools');

  const guild = await world.guild();
  const shop = await guild.alice.runs('/premium buy');
  expect(shop.text).toContain('Stripe: **$15.00 a month** or **$150.00 a year**');
  const checkout = await visit(linkIn(shop, 'Pro with Stripe, yearly'));
  expect(world.stripe.checkout.at(checkout.url).amount_total).toBe(15_000);

  const order = { user_id: guild.alice.id, tier: 'starter', interval: 'year' };
  const { body } = await guild.api.post('license/checkout-links', order);
  expect(body.detail).toContain('has no yearly price');
});

test('asks the stores once for many views, and keeps their last answer through an outage', async () => {
  const { alice } = await world.guild();
  const asked = () => world.stripe.server.requestsTo('GET /v1/prices/:id').length;
  await world.pass(HOUR);
  await pro();
  const before = asked();
  await Promise.all([pro(), pro(), alice.runs('/premium buy')]);
  expect(asked()).toBe(before);

  world.stripe.server.isDown = world.whop.server.isDown = true;
  await world.pass(HOUR);
  expect(await labels()).toEqual(ALL);
  world.stripe.server.isDown = world.whop.server.isDown = false;
  world.whop.plans.get('plan_pro').renewal_price = 16;
  await world.pass(HOUR);
  expect(await labels()).toContain('whop $16.00 a month');
});

test('sells the first id, and no older one, when the store has never given its price', async () => {
  await world.restart({
    STRIPE_PRICE_PRO: 'price_pro,price_old',
    STRIPE_PRICE_STARTER: '',
    STRIPE_PRICE_ENTERPRISE: '',
  });
  world.stripe.server.failNext('GET /v1/prices/:id', 500);
  const { alice, api } = await world.guild();
  const checkout = await visit(linkIn(await alice.runs('/premium buy'), 'Pro with Stripe'));
  expect((await labels()).join()).not.toContain('stripe');
  expect(world.stripe.checkout.at(checkout.url).amount_total).toBe(1500);
  const yearly = { user_id: alice.id, tier: 'pro', interval: 'year' };
  expect((await api.post('license/checkout-links', yearly)).body.code).toBe('provider_unavailable');
});

test.each([
  [1500, 'jpy', 'month', 1, '¥1,500 a month'],
  [150_000, 'isk', 'year', 1, 'ISK 1,500 a year'],
  [1500, 'kwd', 'month', 1, 'KWD 1.500 a month'],
  [3999, 'eur', 'month', 3, '€39.99 every 3 months'],
])("reads Stripe's %d %s", (unit_amount, currency, interval, interval_count, label) => {
  const price = stripePrice({ unit_amount, currency, recurring: { interval, interval_count } });
  expect(formatPrice(price).replace(/\s/g, ' ')).toBe(label);
});

test("reads Whop's coins and single payments", () => {
  expect(formatPrice(whopPrice({ amount: 0.0002, currency: 'btc' }, null))).toBe('0.0002 BTC once');
});
