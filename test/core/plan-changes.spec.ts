import { describe, expect, test } from 'vitest';
import { DAY, MINUTE } from '../../src/platform/index.js';
import { MONTHLY_AND_YEARLY_PRICES } from '../../src/sandbox/stripe/stand-in.js';
import { linkIn, useBillingWorld, visit } from '../harness/billing.js';

const world = useBillingWorld(MONTHLY_AND_YEARLY_PRICES);

const follow = async (person, label) => visit(linkIn(await person.runs('/premium buy'), label));
const offered = async (person) =>
  (await person.runs('/premium buy')).controls.map((one) => one.label ?? 'SKU');
const running = ({ id }) =>
  [...world.stripe.subscriptions.all.values()]
    .filter(({ metadata, ended_at }) => metadata.guild_id === id && !ended_at)
    .map(({ items }) => items.data[0].price.id);
const lastInvoice = (subscription) => world.stripe.subscriptions.latestInvoice(subscription);

async function subscriber(tier, options = {}) {
  const guild = await world.guild();
  const subscription = await world.subscribe(guild, guild.alice, tier, options);
  await world.tier(guild);
  return { guild, subscription, alice: guild.alice, bob: guild.bob };
}

describe('the holder of a subscription at Stripe', () => {
  test('upgrades it halfway through the month, and pays what was quoted, once', async () => {
    const { guild, subscription, alice } = await subscriber('pro');
    await world.pass(15 * DAY);
    const quote = await follow(alice, 'Enterprise with Stripe');
    expect(quote.html).toContain('from Pro at $15.00 a month to Enterprise at $40.00 a month');
    expect(quote.html).toContain('You pay $12.50 today');
    expect(running(guild)).toEqual(['price_pro']);

    await world.pass(14 * MINUTE);
    const invoices = world.stripe.subscriptions.invoices.all.size;
    await quote.click('Confirm the change');
    expect(await world.tier(guild)).toBe('enterprise');
    expect((await quote.click('Confirm the change')).html).toContain('has Enterprise');
    expect(running(guild)).toEqual(['price_enterprise']);
    expect(lastInvoice(subscription).amount_paid).toBe(1250);
    expect(world.stripe.subscriptions.invoices.all.size).toBe(invoices + 1);
  });

  test('downgrades it for credit, and then changes to a year', async () => {
    const { guild, alice } = await subscriber('enterprise');
    const down = await follow(alice, 'Pro with Stripe');
    expect(down.html).toContain('leaves $25.00 of credit');
    await down.click('Confirm the change');
    expect(await world.tier(guild)).toBe('pro');

    const yearly = await follow(alice, 'Pro with Stripe, yearly');
    expect(yearly.html).toContain('You pay $110.00 today');
    await yearly.click('Confirm the change');
    expect([await world.tier(guild), running(guild)]).toEqual(['pro', ['price_pro_yearly']]);
    expect((await offered(alice)).filter((label) => label.startsWith('Pro'))).toEqual([
      'Pro with Stripe',
    ]);
  });

  test('keeps the plan when the card is declined, or a renewal is unpaid', async () => {
    const { guild, subscription, alice } = await subscriber('pro');
    world.stripe.planChanges.customersWhoseCardIsDeclined.add(subscription.customer);
    const declined = await (
      await follow(alice, 'Enterprise with Stripe')
    ).click('Confirm the change');
    expect(declined).toMatchObject({ status: 409, html: expect.stringContaining('was declined') });

    world.stripe.subscriptions.renew(subscription, { paid: false });
    expect((await follow(alice, 'Starter with Stripe')).html).toContain('is not paid up');
    expect([await world.tier(guild), running(guild)]).toEqual(['pro', ['price_pro']]);
  });

  test('gets no credit for an upgrade whose payment was taken back', async () => {
    const { guild, subscription, alice } = await subscriber('pro');
    const { payments, subscriptions } = world.stripe;
    await (await follow(alice, 'Enterprise with Stripe')).click('Confirm the change');
    await world.tier(guild);
    const oldQuote = await follow(alice, 'Starter with Stripe');
    const charge = subscriptions.invoices.chargeOf(lastInvoice(subscription));
    payments.closeDispute(payments.dispute(charge), 'lost');
    expect(await world.tier(guild)).toBe('pro');

    const refused = { status: 409, html: expect.stringContaining('refunded or disputed') };
    expect(await follow(alice, 'Starter with Stripe')).toMatchObject(refused);
    expect(await oldQuote.click('Confirm the change')).toMatchObject(refused);
    expect(running(guild)).toEqual(['price_enterprise']);

    subscriptions.renew(subscription);
    expect(await world.tier(guild)).toBe('enterprise');
    await (await follow(alice, 'Starter with Stripe')).click('Confirm the change');
    expect(await world.tier(guild)).toBe('starter');
  });

  test.each(['before', 'after'])(
    'buys no other seat with the credit of a payment that is charged back %s',
    async (order) => {
      const { guild, subscription, alice } = await subscriber('enterprise');
      const { payments, subscriptions } = world.stripe;
      const charge = subscriptions.invoices.chargeOf(lastInvoice(subscription));
      const chargeBack = () => payments.closeDispute(payments.dispute(charge), 'lost');
      await (await follow(alice, 'Starter with Stripe')).click('Confirm the change');
      subscriptions.end(subscription);
      if (order === 'before') chargeBack();
      await world.tier(guild);

      await (await follow(alice, 'Pro with Stripe')).click('Pay');
      const next = [...subscriptions.all.values()].at(-1);
      expect(lastInvoice(next).amount_paid).toBe(0);
      if (order === 'after') {
        expect(await world.tier(guild)).toBe('pro');
        chargeBack();
      }
      expect(await world.tier(guild)).toBe('none');

      while (lastInvoice(next).amount_paid === 0) subscriptions.renew(next);
      expect(await world.tier(guild)).toBe('pro');
    },
  );

  test('is not told that nothing was charged when the answer is lost', async () => {
    const { guild, alice } = await subscriber('pro');
    const quote = await follow(alice, 'Enterprise with Stripe');
    world.stripe.server.failNext('POST /v1/subscriptions/:id', 'lost', 500);
    expect((await quote.click('Confirm the change')).html).toContain('did not say whether');
    expect(await world.tier(guild)).toBe('enterprise');
  });

  test('cannot use a quote once the plan has changed', async () => {
    const { guild, subscription, alice } = await subscriber('pro');
    const quote = await follow(alice, 'Enterprise with Stripe');
    world.stripe.subscriptions.changePrice(subscription, 'price_starter');
    expect((await quote.click('Confirm the change')).status).toBe(410);
    expect(running(guild)).toEqual(['price_starter']);
  });
});

describe('what a server has', () => {
  test('is not offered, and an old link to it opens no checkout', async () => {
    const guild = await world.guild();
    const old = await Promise.all([guild.alice, guild.bob].map((one) => one.runs('/premium buy')));
    await world.subscribe(guild, guild.alice, 'pro');
    await world.tier(guild);

    expect(await offered(guild.bob)).toEqual([
      'Enterprise with Stripe',
      'Enterprise with Stripe, yearly',
      'Enterprise with Whop',
    ]);
    expect(await offered(guild.alice)).not.toContain('Pro with Stripe');
    for (const message of old)
      for (const label of ['Pro with Stripe', 'Pro with Whop'])
        expect((await visit(linkIn(message, label))).html).toContain('already has Pro');
  });

  test("is not changed by another member, or through a key's link in the holder's name", async () => {
    const { guild, alice, bob } = await subscriber('pro');
    const order = { user_id: alice.id, tier: 'enterprise' };
    const { url } = await guild.api.ok('POST', 'license/checkout-links', order);
    expect((await visit(url)).html).toContain('Pay for a second seat?');

    const question = await follow(bob, 'Enterprise with Stripe');
    expect(question.html).toMatch(/Its holder can change it.*Both subscriptions are billed/s);
    await (await question.click('Buy a second seat')).click('Pay');
    expect(running(guild)).toEqual(['price_pro', 'price_enterprise']);
  });

  test('from Whop or Discord says where it is changed', async () => {
    const [atWhop, atDiscord] = [await world.guild(), await world.guild()];
    world.whop.sell('plan_pro', { discord_user_id: atWhop.alice.id, guild_id: atWhop.id });
    world.discord.store.sell(world.skus.pro, atDiscord.alice);
    await world.tier(atWhop);
    expect((await atWhop.alice.runs('/premium buy')).text).toContain(
      'You can change or cancel it at Whop',
    );
    expect((await follow(atWhop.alice, 'Enterprise with Whop')).html).toContain('second seat?');
    expect((await atDiscord.bob.runs('/premium buy')).text).toContain("in Discord's settings");
    expect(await offered(atDiscord.alice)).toContain('SKU');
    expect(await offered(atDiscord.bob)).not.toContain('SKU');
  });
});

describe('a second seat', () => {
  test('is confirmed while a debit is on its way, and while a paid seat is free', async () => {
    const waiting = await subscriber('pro', { delayed: true });
    expect((await follow(waiting.alice, 'Pro with Stripe')).html).toContain('second seat?');

    const { guild, alice } = await subscriber('pro');
    await alice.runs('/premium deactivate');
    await world.tier(guild);
    expect((await follow(alice, 'Pro with Stripe')).html).toContain('that no server uses');
  });

  test('does not come from two tabs, or from a webhook that is late', async () => {
    const guild = await world.guild();
    const first = await follow(guild.alice, 'Pro with Stripe');
    expect((await follow(guild.alice, 'Pro with Stripe')).url).toBe(first.url);
    const second = await follow(guild.alice, 'Enterprise with Stripe');
    expect(world.stripe.checkout.at(first.url).status).toBe('expired');

    await world.stripe.webhooks.withhold(() => second.click('Pay'));
    expect((await follow(guild.alice, 'Pro with Stripe')).html).toContain(
      'gets Enterprise as soon',
    );
    expect(running(guild)).toEqual(['price_enterprise']);
  });
});

test("the page after paying shows the server's tier, and nothing without its proof", async () => {
  const guild = await world.guild();
  const { url } = await (await follow(guild.alice, 'Pro with Whop')).click('Pay');
  await world.tier(guild);
  const { html } = await visit(url);
  expect(html).toContain(`${guild.name} has Pro`);
  expect(html).toContain(`https://discord.com/channels/${guild.id}`);
  expect((await visit(url.slice(0, -4))).html).not.toContain(guild.name);
});
