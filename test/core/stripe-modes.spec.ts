import { beforeEach, expect, test } from 'vitest';
import { StripeClient } from '../../src/modules/core/licensing/index.js';
import { Config, DAY } from '../../src/platform/index.js';
import { linkIn, useBillingWorld, visit } from '../harness/billing.js';

const world = useBillingWorld();

beforeEach(async () => {
  if (world.stripe.mode !== 'test') await world.switchStripeTo('test');
});

async function subscribed(tier = 'pro') {
  const guild = await world.guild(['alice']);
  guild.subscription = await world.subscribe(guild, guild.alice, tier);
  expect(await world.tier(guild)).toBe(tier);
  return guild;
}

const modeOf = async ({ subscription }) =>
  (await world.sql('select stripe_mode from seats where external_id = $1', [subscription.id]))[0]
    .stripe_mode;

test.each([
  ['sk_test_1', 'test'],
  ['rk_test_1', 'test'],
  ['sk_live_1', 'live'],
  ['rk_live_test_1', 'live'],
])('the key %s is of %s mode', (STRIPE_SECRET_KEY, mode) => {
  const config = new Config({ STRIPE_SECRET_KEY, STRIPE_WEBHOOK_SECRET: 'whsec' }, {});
  expect(new StripeClient(config).mode).toBe(mode);
});

test('a seat from test mode ends quietly with the live key, and its customer is not used', async () => {
  const guild = await subscribed('enterprise');
  await world.switchStripeTo('live');
  expect(await world.tier(guild)).toBe('none');
  expect(world.stripe.server.requestsTo('GET /v1/subscriptions/:id')).toEqual([]);
  expect(guild.alice.directMessages).toEqual([]);

  const page = await visit(linkIn(await guild.alice.runs('/premium buy'), 'Pro with Stripe'));
  const asked = world.stripe.server.requestsTo('POST /v1/checkout/sessions');
  expect(asked.filter(({ body }) => body.includes(guild.subscription.customer))).toEqual([]);
  await page.click('Pay');
  expect(await world.tier(guild)).toBe('pro');
});

test('a trial in test mode does not use up the one in live mode', async () => {
  const trials = { STRIPE_TRIAL_DAYS: '14' };
  await world.switchStripeTo('test', trials);
  const guild = await subscribed();
  expect(guild.subscription.status).toBe('trialing');
  await world.switchStripeTo('live', trials);
  expect((await world.subscribe(guild, guild.alice, 'pro')).status).toBe('trialing');
});

test('a test key put in by mistake leaves live seats alone, and they catch up afterwards', async () => {
  await world.switchStripeTo('live');
  const [steady, failing] = [await subscribed(), await subscribed()];
  world.stripe.subscriptions.renew(failing.subscription, { paid: false });

  await world.switchStripeTo('test');
  await world.pass(8 * DAY);
  await world.reconcile();
  expect([await world.tier(steady), await world.tier(failing)]).toEqual(['pro', 'pro']);

  await world.switchStripeTo('live');
  expect([await world.tier(steady), await world.tier(failing)]).toEqual(['pro', 'none']);
});

test('an event of the other mode is acknowledged, and does nothing', async () => {
  const guild = await world.guild(['alice']);
  const { webhooks } = world.stripe;
  const events = await webhooks.withhold(() => world.subscribe(guild, guild.alice, 'pro'));
  for (const event of events) {
    expect(await webhooks.deliver({ ...event, livemode: true })).toBe(200);
  }
  expect(await world.tier(guild)).toBe('none');
  for (const event of events) await webhooks.deliver(event);
  expect(await world.tier(guild)).toBe('pro');
});

test('seats from before modes were kept are settled by asking Stripe', async () => {
  const tried = await subscribed();
  await world.switchStripeTo('live');
  const paid = await subscribed();
  await world.sql(
    `update seats set stripe_mode = null, fingerprint = null, status = 'active', ends_at = null
     where guild_id = any ($1)`,
    [[tried.id, paid.id]],
  );
  await world.sql(`insert into licenses (guild_id, tier) values ($1, 'pro')`, [tried.id]);

  await world.switchStripeTo('live');
  await world.pass(60_000);
  expect([await modeOf(tried), await world.tier(tried)]).toEqual(['test', 'none']);
  expect([await modeOf(paid), await world.tier(paid)]).toEqual(['live', 'pro']);
  expect([...tried.alice.directMessages, ...paid.alice.directMessages]).toEqual([]);
});

test('a seat of unknown mode that a test key cannot find stays as it is', async () => {
  await world.switchStripeTo('live');
  const guild = await subscribed();
  await world.sql('update seats set stripe_mode = null, fingerprint = null where guild_id = $1', [
    guild.id,
  ]);
  await world.switchStripeTo('test');
  await world.reconcile();
  expect([await modeOf(guild), await world.tier(guild)]).toEqual([null, 'pro']);
});
