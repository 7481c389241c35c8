import { describe, expect, test } from 'vitest';
import { openMarket } from '../harness/ads.js';
import { linkIn, useBillingWorld, visit } from '../harness/billing.js';

const world = useBillingWorld();

const openPro = async (person) =>
  visit(linkIn(await person.runs('/premium buy'), 'Pro with Stripe'));
const paramsOf = ({ url }) => world.stripe.checkout.params.get(world.stripe.checkout.at(url).id);

async function restartWith(env) {
  await world.restart(env);
  world.stripe.sendWebhooksTo(world.url);
}

/** Alice has been a customer, and her subscription has ended. */
async function formerCustomer() {
  const guild = await world.guild();
  const subscription = await world.subscribe(guild, guild.alice, 'pro');
  await world.tier(guild);
  world.stripe.subscriptions.end(subscription);
  await world.tier(guild);
  return { alice: guild.alice, customer: subscription.customer };
}

describe('Checkout', () => {
  test('sells seats and ad credit on an account with Managed Payments on by default', async () => {
    world.stripe.checkout.rules.managesPaymentsByDefault = true;
    const page = await openPro((await world.guild()).alice);
    expect(paramsOf(page)).toMatchObject({ allow_promotion_codes: 'true' });
    const { api, account } = await openMarket(world, { credit: 0 });
    const credit = await api.post(`${account}/checkouts`, { amount_micros: 50_000_000 });
    expect(credit.status).toBe(201);
  });

  test('opens for a buyer whose customer was deleted', async () => {
    const { alice, customer } = await formerCustomer();
    world.stripe.checkout.rules.deletedCustomers.add(customer);
    expect(world.stripe.checkout.at((await openPro(alice)).url).customer).toBeNull();
  });

  test('adds tax, asks for a tax id and takes no promotion code, when set so', async () => {
    await restartWith({
      STRIPE_AUTOMATIC_TAX: 'true',
      STRIPE_TAX_IDS: 'true',
      STRIPE_PROMOTION_CODES: 'false',
    });
    const { alice, customer } = await formerCustomer();
    const params = paramsOf(await openPro(alice));
    expect(params).toMatchObject({
      customer,
      automatic_tax: { enabled: 'true' },
      tax_id_collection: { enabled: 'true' },
    });
    expect(params.allow_promotion_codes).toBeUndefined();
  });

  test('tells the buyer what to do and the operator why, until Managed Payments has a tax code', async () => {
    await restartWith({ STRIPE_MANAGED_PAYMENTS: 'true', STRIPE_AUTOMATIC_TAX: 'true' });
    const { alice } = await world.guild();
    const refused = await openPro(alice);
    expect(refused.status).toBe(502);
    expect(refused.html).toMatch(/would not open the checkout.*contact them/);
    expect(refused.html).not.toContain('tax code');
    expect(JSON.stringify(world.takeErrors())).toContain('needs a tax code');

    world.stripe.checkout.rules.productsHaveTaxCodes = true;
    expect(paramsOf(await openPro(alice)).managed_payments).toEqual({ enabled: 'true' });
    await restartWith({});
  });
});

describe("a store's refusal is a page", () => {
  test('while the portal is not set up', async () => {
    const guild = await world.guild();
    await world.subscribe(guild, guild.alice, 'pro');
    await world.tier(guild);
    world.stripe.server.failNext('POST /v1/billing_portal/sessions', 400);
    const page = await visit(linkIn(await guild.alice.runs('/premium status'), 'Manage billing'));
    expect(page.html).toContain('<p>Stripe would not open the billing portal');
    expect(world.takeErrors()).toHaveLength(1);
  });

  test("when Whop's key may not open a checkout", async () => {
    const { alice } = await world.guild();
    world.whop.server.failNext('POST /api/v1/checkout_configurations', 403);
    const page = await visit(linkIn(await alice.runs('/premium buy'), 'Pro with Whop'));
    expect(page.html).toContain('<p>Whop would not open the checkout');
    expect(world.takeErrors()).toHaveLength(1);
  });
});

test('the page after a payment that has not arrived reloads for two minutes, and then rests', async () => {
  const guild = await world.guild();
  let url = (await world.openCheckout(guild, guild.alice, 'pro')).success_url;
  let loads = 0;
  while (url && loads < 100) {
    const page = await fetch(url);
    expect(await page.text()).toContain('as soon as the payment is confirmed');
    url = page.headers.get('refresh')?.replace('3; url=', '');
    loads += 1;
  }
  expect(loads).toBe(41);
});
