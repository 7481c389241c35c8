import { describe, expect, test } from 'vitest';
import { OffersService } from '../../src/modules/core/licensing/offers.service.js';
import { StripeClient } from '../../src/modules/core/licensing/index.js';
import { WhopClient } from '../../src/modules/core/licensing/whop/whop.client.js';
import { Config, DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { linkIn, useBillingWorld, visit } from '../harness/billing.js';

const world = useBillingWorld();

const named = (person) => ({ discord_user_id: person.id, guild_id: person.guild.id });

describe('Stripe', () => {
  test('sells a seat from /premium buy to the success page, and changes it in the portal', async () => {
    const guild = await world.guild();
    const { alice } = guild;
    const checkout = await visit(linkIn(await alice.runs('/premium buy'), 'Pro with Stripe'));
    expect(await world.tier(guild)).toBe('none');

    const success = await checkout.click('Pay');
    expect(success.html).toContain(`href="${world.url}/invite"`);
    expect(await world.tier(guild)).toBe('pro');
    expect([...world.stripe.subscriptions.all.values()].at(-1).metadata).toEqual(named(alice));

    const portal = await visit(linkIn(await alice.runs('/premium status'), 'Manage billing'));
    const upgraded = await portal.click('Change Pro to Enterprise');
    expect(await world.tier(guild)).toBe('enterprise');
    await upgraded.click('Cancel Enterprise');
    expect(await world.tier(guild)).toBe('enterprise');
    expect((await alice.runs('/premium status')).text).toContain('ends <t:');
    expect((await guild.bob.runs('/premium status')).buttons).toEqual([]);
  });

  test("shows saved details only through the buyer's own link", async () => {
    const guild = await world.guild();
    const { customer } = await world.subscribe(guild, guild.alice, 'starter');
    await world.tier(guild);

    const other = await world.guild([]);
    const alice = other.addMember(guild.alice.user);
    const own = await visit(linkIn(await alice.runs('/premium buy'), 'Pro with Stripe'));
    expect(world.stripe.checkout.at(own.url).customer).toBe(customer);
    expect((await world.openCheckout(other, alice, 'pro')).customer).toBeNull();
  });

  test('explains a link that is old or damaged, and an outage', async () => {
    const { alice } = await world.guild();
    const link = linkIn(await alice.runs('/premium buy'), 'Pro with Stripe');
    world.stripe.server.failNext('POST /v1/checkout/sessions', 500, 500);
    expect(await visit(link)).toMatchObject({
      status: 502,
      html: expect.stringContaining('Nothing was charged'),
    });
    expect((await visit(link.slice(0, -8))).status).toBe(410);
    await world.pass(HOUR);
    expect(await visit(link)).toMatchObject({
      status: 410,
      html: expect.stringContaining('out of date'),
    });
  });

  test("writes a move into the subscription's metadata, and is not moved back meanwhile", async () => {
    const [first, second] = [await world.guild(), await world.guild([])];
    const subscription = await world.subscribe(first, first.alice, 'pro');
    await world.tier(first);

    world.stripe.server.failNext('POST /v1/subscriptions/:id', 400);
    await first.alice.runs('/premium deactivate');
    expect(await world.tier(first)).toBe('none');
    expect(subscription.metadata.guild_id).toBe(first.id);

    await second.addMember(first.alice.user).runs('/premium activate');
    expect([await world.tier(first), await world.tier(second)]).toEqual(['none', 'pro']);
    expect(subscription.metadata.guild_id).toBe(second.id);
  });

  test('has the tier ready for a server that invites the bot after the purchase', async () => {
    const home = await world.guild();
    const later = world.discord.addGuild('Later', { withBot: false });
    const subscription = await world.subscribe(home, home.alice, 'pro');
    world.stripe.subscriptions.update(subscription, {
      metadata: named({ id: home.alice.id, guild: later }),
    });
    expect(await world.tier(home)).toBe('none');
    later.invitesBot();
    expect(await world.tier(later)).toBe('pro');
  });

  test('gives seven days of grace, which a second failed invoice does not restart', async () => {
    const guild = await world.guild();
    const { subscriptions } = world.stripe;
    const subscription = await world.subscribe(guild, guild.alice, 'pro');
    subscriptions.renew(subscription, { paid: false });
    await world.tier(guild);
    expect((await guild.alice.runs('/premium status')).text).toContain('a payment failed');

    await world.pass(7 * DAY - 10 * MINUTE);
    subscriptions.renew(subscription, { paid: false });
    expect(await world.tier(guild)).toBe('pro');
    await world.pass(10 * MINUTE);
    expect(await world.tier(guild)).toBe('none');
    subscriptions.pay(subscription);
    expect(await world.tier(guild)).toBe('pro');
  });

  test("restores a refunded seat with the next paid period, and holds it over an old payment's dispute", async () => {
    const guild = await world.guild();
    const { subscriptions, payments } = world.stripe;
    const subscription = await world.subscribe(guild, guild.alice, 'pro');
    const latestCharge = () =>
      subscriptions.invoices.chargeOf(subscriptions.latestInvoice(subscription));
    payments.refund(latestCharge());
    expect(await world.tier(guild)).toBe('none');

    await world.pass(30 * DAY);
    subscriptions.renew(subscription);
    const second = latestCharge();
    expect(await world.tier(guild)).toBe('pro');

    await world.pass(30 * DAY);
    subscriptions.renew(subscription);
    const dispute = payments.dispute(second);
    expect(await world.tier(guild)).toBe('none');
    payments.closeDispute(dispute, 'lost');
    expect(await world.tier(guild)).toBe('pro');
  });
});

describe('Whop', () => {
  test('sells a seat from /premium buy', async () => {
    const guild = await world.guild();
    const checkout = await visit(
      linkIn(await guild.alice.runs('/premium buy'), 'Enterprise with Whop'),
    );
    expect((await checkout.click('Pay')).url).toContain(`${world.url}/billing/success`);
    expect(await world.tier(guild)).toBe('enterprise');
  });

  test('lets the operator hand a storefront purchase to its buyer', async () => {
    const guild = await world.guild();
    const membership = world.whop.sell('plan_pro');
    membership.renewal_period_end = String(Math.floor(world.clock.millis() / 1000) + 86_400);
    await world.tier(guild);
    const [seat] = (await world.api.ok('GET', `/v1/seats?external_id=${membership.id}`)).data;
    expect(seat).toMatchObject({
      user_id: null,
      renews_at: new Date(membership.renewal_period_end * 1000).toISOString(),
    });

    await world.api.ok('PATCH', `/v1/seats/${seat.id}`, { user_id: guild.alice.id });
    await guild.alice.runs('/premium activate');
    world.whop.change(membership, 'payment.succeeded');
    expect(await world.tier(guild)).toBe('pro');
    const again = await world.api.patch(`/v1/seats/${seat.id}`, { user_id: guild.bob.id });
    expect(again.body.code).toBe('seat_has_holder');
  });

  test('refuses forged, altered, stale and unsigned webhooks, and changes nothing', async () => {
    const guild = await world.guild();
    const { whop } = world;
    const [event] = await whop.webhooks.withhold(() => whop.sell('plan_pro', named(guild.alice)));
    const body = JSON.stringify(event);
    const post = (text, headers) =>
      world.api.as(undefined).post('/v1/billing/whop/webhook', text, headers);

    for (const [text, headers] of [
      [body, whop.sign(body, event.id, Date.now(), 'ws_another')],
      [`${body} `, whop.sign(body, event.id)],
      [body, whop.sign(body, event.id, Date.now() - 6 * MINUTE)],
      [body, {}],
    ]) {
      expect(await post(text, headers)).toMatchObject({
        status: 400,
        body: { code: 'invalid_signature' },
      });
    }
    expect(await world.sql('select id from billing_events where id = $1', [event.id])).toEqual([]);
    expect(await world.tier(guild)).toBe('none');
    await post(body, whop.sign(body, event.id));
    expect(await world.tier(guild)).toBe('pro');
  });
});

describe("Discord's store", () => {
  test('offers the published SKUs', async () => {
    const { alice } = await world.guild();
    const { controls } = await alice.runs('/premium buy');
    expect(controls.flatMap(({ sku_id }) => sku_id ?? [])).toEqual([
      world.skus.pro.id,
      world.skus.enterprise.id,
    ]);
  });

  test("follows a server's subscription through an upgrade, a late event and a refund", async () => {
    const guild = await world.guild();
    const { store } = world.discord;
    const first = store.sell(world.skus.pro, guild.alice);
    const asSold = { ...first };
    expect(await world.tier(guild)).toBe('pro');
    expect((await guild.alice.runs('/premium deactivate')).text).toContain('where it stays');

    store.end(first);
    const second = store.sell(world.skus.enterprise, guild.alice);
    expect(await world.tier(guild)).toBe('enterprise');
    store.refund(second);
    store.announce('ENTITLEMENT_CREATE', asSold);
    expect(await world.tier(guild)).toBe('none');
  });

  test("keeps a person's subscription in its server through an upgrade", async () => {
    const guild = await world.guild();
    const { store } = world.discord;
    const first = store.sell(world.skus.personalPro, guild.alice);
    expect(await world.tier(guild)).toBe('none');
    await guild.alice.runs('/premium activate');
    expect(await world.tier(guild)).toBe('pro');

    store.end(first);
    store.sell(world.skus.personalEnterprise, guild.alice);
    expect(await world.tier(guild)).toBe('enterprise');
  });
});

describe('reconciliation', () => {
  async function unheard(work) {
    world.discord.store.isSilent = true;
    await world.stripe.webhooks.withhold(() => world.whop.webhooks.withhold(work));
    world.discord.store.isSilent = false;
  }
  const newGuilds = (count) => Array.from({ length: count }, () => world.discord.addGuild('Shop'));
  const tiers = (guilds) => Promise.all(guilds.map(world.tier));

  test('repairs missed purchases, ends and refunds within the hour', async () => {
    const guilds = newGuilds(4);
    await world.settle();
    const { subscriptions, payments } = world.stripe;
    const { store } = world.discord;
    let ended, refunded, membership, entitlement;
    await unheard(async () => {
      ended = await world.subscribe(guilds[0], guilds[0].owner, 'pro');
      refunded = await world.subscribe(guilds[1], guilds[1].owner, 'pro');
      // More than a page of other sales comes first.
      for (let count = 0; count < 101; count += 1) {
        world.whop.sell('plan_of_another_product');
        store.sell({ ...world.skus.pro, id: '1' }, guilds[3].owner);
      }
      membership = world.whop.sell('plan_pro', named(guilds[2].owner));
      entitlement = store.sell(world.skus.pro, guilds[3].owner);
    });
    expect(await tiers(guilds)).toEqual(['none', 'none', 'none', 'none']);
    await world.pass(HOUR);
    await world.pass(MINUTE);
    expect(await tiers(guilds)).toEqual(['pro', 'pro', 'pro', 'pro']);

    await unheard(() => {
      subscriptions.end(ended);
      payments.refund(subscriptions.invoices.chargeOf(subscriptions.latestInvoice(refunded)));
      world.whop.change(membership, 'membership.deactivated', { status: 'expired' });
      store.refund(entitlement);
    });
    await world.reconcile();
    expect(await tiers(guilds)).toEqual(['none', 'none', 'none', 'none']);
  });

  test('revokes nothing while the providers are down, not even at the end of a grace', async () => {
    const guilds = newGuilds(3);
    await world.settle();
    const subscription = await world.subscribe(guilds[0], guilds[0].owner, 'pro');
    world.stripe.subscriptions.renew(subscription, { paid: false });
    world.whop.sell('plan_pro', named(guilds[1].owner));
    world.discord.store.sell(world.skus.pro, guilds[2].owner);
    await tiers(guilds);

    world.stripe.server.isDown = world.whop.server.isDown = true;
    world.discord.rest.failNext('GET /applications/:application/entitlements', 503, 503, 503, 503);
    await world.pass(8 * DAY);
    expect(await tiers(guilds)).toEqual(['pro', 'pro', 'pro']);

    world.stripe.server.isDown = world.whop.server.isDown = false;
    await world.pass(11 * MINUTE);
    expect(await tiers(guilds)).toEqual(['none', 'pro', 'pro']);
  });
});

describe('the set-up', () => {
  const configOf = (environment) => new Config(environment, {});
  const stripe = { STRIPE_SECRET_KEY: 'sk', STRIPE_WEBHOOK_SECRET: 'whsec' };

  test.each([
    [{}, 'enterprise'],
    [{ ...stripe, STRIPE_PRICE_PRO: 'price_1' }, 'starter'],
    [{ DISCORD_SKU_PRO: '12' }, 'starter'],
    [{ DISCORD_SKU_PRO: '12', GALVAN_DEFAULT_TIER: 'none' }, 'none'],
  ])('%o has the default tier %s', (environment, tier) => {
    expect(new OffersService(configOf(environment)).defaultTier).toBe(tier);
  });

  test.each([
    [
      OffersService,
      { STRIPE_PRICE_PRO: 'price_1' },
      'STRIPE_SECRET_KEY must be set with STRIPE_PRICE_PRO',
    ],
    [OffersService, { DISCORD_SKU_PRO: 'pro' }, 'DISCORD_SKU_PRO must be an id'],
    [OffersService, { DISCORD_SKU_PRO: '1', DISCORD_SKU_STARTER: '1' }, 'one id to two tiers'],
    [StripeClient, { STRIPE_SECRET_KEY: 'sk' }, 'STRIPE_WEBHOOK_SECRET must be set'],
    [WhopClient, { WHOP_API_KEY: 'k', WHOP_WEBHOOK_SECRET: 's' }, 'WHOP_COMPANY_ID must be set'],
  ])('stops the start on a half-made one (%#)', (Provider, environment, message) => {
    expect(() => new Provider(configOf(environment))).toThrow(message);
  });

  test('gives a trial once, and honours a price that is no longer sold', async () => {
    const guild = await world.guild();
    await world.restart({ STRIPE_TRIAL_DAYS: '14' });
    world.stripe.sendWebhooksTo(world.url);
    const first = await world.subscribe(guild, guild.alice, 'pro');
    expect([first.status, await world.tier(guild)]).toEqual(['trialing', 'pro']);
    expect((await world.openCheckout(guild, guild.bob, 'enterprise')).amount_total).toBe(4000);

    await world.restart({ STRIPE_PRICE_PRO: 'price_new' });
    world.stripe.sendWebhooksTo(world.url);
    world.stripe.subscriptions.renew(first);
    expect(await world.tier(guild)).toBe('pro');
    world.stripe.subscriptions.end(first);
    expect(await world.tier(guild)).toBe('none');
  });
});
