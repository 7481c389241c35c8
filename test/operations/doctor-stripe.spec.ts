import { beforeEach, expect, test } from 'vitest';
import { diagnose } from '../../src/cli/doctor/doctor.js';
import { checkStripe } from '../../src/cli/doctor/stripe-checks.js';
import { Installation } from '../../src/installation.js';
import { NEEDED_EVENTS } from '../../src/modules/core/licensing/index.js';
import { Config } from '../../src/platform/index.js';
import { PRICES } from '../../src/sandbox/stripe/prices.js';
import { PRICE_VARIABLES } from '../../src/sandbox/stripe/stand-in.js';
import { temporaryFolder } from '../harness/process.js';
import { useStripeWorld } from '../harness/stripe.js';

const SECRET = 's'.repeat(32);
const world = useStripeWorld({ secret: SECRET });

const PUBLIC_URL = 'https://bot.example.com';
const variables = (env) => ({
  ...world.stripe.environment,
  ...PRICE_VARIABLES,
  PUBLIC_URL,
  ...env,
});
const faultsIn = (checks) => checks.filter(({ isOk }) => !isOk).map(({ text }) => text);
const faults = async (env = {}) => faultsIn(await checkStripe(new Config(variables(env), {})));

let endpoint, portal;
beforeEach(() => {
  const { setup } = world.stripe;
  setup.endpoints.length = setup.portals.length = 0;
  setup.addEndpoint('https://shop.example.com/stripe', ['*']);
  endpoint = setup.addEndpoint(`${PUBLIC_URL}/v1/billing/stripe/webhook`, [...NEEDED_EVENTS]);
  portal = setup.savePortal();
});

test('an account that is set up as the guide says has no fault, and its mode is named', async () => {
  const checks = await checkStripe(new Config(variables({}), {}));
  expect(faultsIn(checks)).toEqual([]);
  expect(checks[0].text).toContain('in test mode');
});

test.each([
  [() => (endpoint.status = 'disabled'), /is disabled\. Enable/],
  [() => (endpoint.url = 'https://old.example.com'), /no webhook endpoint at https:\/\/bot\./],
  [() => (endpoint.api_version = '2025-03-31.basil'), /basil\. Make a new endpoint with 2026/],
  [() => endpoint.enabled_events.shift(), /Add these in Stripe: checkout.session.completed\.$/],
  [() => (portal.active = false), /portal is not set up/],
  [() => (portal.features.subscription_cancel.enabled = false), /not let a buyer cancel/],
  [() => (portal.features.payment_method_update.enabled = false), /replace a card/],
  [() => portal.features.subscription_update.default_allowed_updates.push('quantity'), /one seat/],
  [() => (portal.features.subscription_update.proration_behavior = 'none'), /upgrade free/],
  [() => world.stripe.server.failNext('GET /v1/invoices', 403), /may not read invoices/],
])('the doctor names a fault in the account, with its fix (%#)', async (damage, finding) => {
  damage();
  expect(await faults()).toEqual([expect.stringMatching(finding)]);
});

test('the doctor names a wrong key, and prices that cannot be sold', async () => {
  expect(await faults({ STRIPE_SECRET_KEY: 'sk_test_wrong' })).toEqual([
    expect.stringContaining('Stripe refuses STRIPE_SECRET_KEY'),
  ]);
  const pro = PRICES.get('price_pro');
  PRICES.set('price_old', { ...pro, id: 'price_old', active: false });
  PRICES.set('price_once', { ...pro, id: 'price_once', type: 'one_time', recurring: null });
  const prices = {
    STRIPE_PRICE_STARTER: 'price_of_live_mode',
    STRIPE_PRICE_PRO: 'price_old',
    STRIPE_PRICE_ENTERPRISE: 'price_once',
  };
  expect(await faults(prices)).toEqual([
    expect.stringContaining('no price price_of_live_mode in test mode'),
    expect.stringContaining('price_old is archived'),
    expect.stringContaining('price_once is paid once'),
  ]);
  expect(await faults({ STRIPE_PRICE_PRO: 'price_pro,price_old' })).toEqual([]);
  PRICES.delete('price_old');
  PRICES.delete('price_once');
});

test('the doctor notices a test key beside live seats', async () => {
  await world.api.ok('POST', '/v1/seats', { tier: 'pro', user_id: '1' });
  await world.sql(`update seats set provider = 'stripe', stripe_mode = 'live'`);
  const installation = new Installation(
    variables({
      DISCORD_TOKEN: world.discord.token,
      DISCORD_API_URL: world.discord.apiUrl,
      DATABASE_URL: world.database.url,
      GALVAN_SECRET: SECRET,
      GALVAN_DATA_DIR: temporaryFolder(),
    }),
  );
  endpoint.status = 'disabled';
  expect(faultsIn(await diagnose(installation))).toEqual([
    expect.stringContaining('live seats are not kept up to date: 1. Put the live key back'),
    expect.stringContaining('is disabled'),
  ]);
});
