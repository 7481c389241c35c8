import { describe, expect, test } from 'vitest';
import { StripeClient } from '../../src/modules/core/licensing/index.js';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { useBillingWorld } from '../harness/billing.js';
import { payByInvoice } from '../harness/stripe.js';

const world = useBillingWorld({
  STRIPE_PRICE_ENTERPRISE: 'price_enterprise,price_enterprise_yearly',
});

async function subscribed(tier, options = {}) {
  const guild = await world.guild(['alice']);
  const subscription = await world.subscribe(guild, guild.alice, tier, options);
  await world.tier(guild);
  const { subscriptions, payments } = world.stripe;
  const latestCharge = () =>
    subscriptions.invoices.chargeOf(subscriptions.latestInvoice(subscription));
  return { guild, subscription, subscriptions, payments, latestCharge };
}

async function tierAfter(time, guild) {
  await world.tier(guild);
  await world.pass(time);
  return world.tier(guild);
}

describe('grace', () => {
  test('counts from the day on which a slow debit fails', async () => {
    const { guild, subscription, subscriptions } = await subscribed('pro');
    subscriptions.renewUnpaid(subscription);
    expect(await tierAfter(8 * DAY, guild)).toBe('pro');
    subscriptions.fail(subscription);
    expect(await tierAfter(6 * DAY, guild)).toBe('pro');
    expect(await tierAfter(DAY, guild)).toBe('none');
  });

  test('counts from the failure, also when that is heard of days later', async () => {
    const { guild, subscription, subscriptions } = await subscribed('pro');
    await world.stripe.webhooks.withhold(() => subscriptions.renew(subscription, { paid: false }));
    expect(await tierAfter(5 * DAY, guild)).toBe('pro');
    expect(await tierAfter(2 * DAY, guild)).toBe('none');
  });

  test("counts from a sent invoice's due date, which a newer invoice does not move", async () => {
    const { guild, subscription, subscriptions } = await subscribed('pro', { delayed: true });
    const first = subscriptions.latestInvoice(subscription);
    payByInvoice(world.stripe, subscription);
    expect(await tierAfter(29 * DAY, guild)).toBe('pro');
    subscriptions.renewUnpaid(subscription);
    expect(await tierAfter(7 * DAY, guild)).toBe('pro');
    expect(await tierAfter(DAY, guild)).toBe('none');

    await world.stripe.webhooks.withhold(() => subscriptions.invoices.pay(first));
    await world.reconcile();
    expect(await world.tier(guild)).toBe('pro');
  });

  test('goes on running after a downgrade, although Stripe then says active', async () => {
    const { guild, subscription, subscriptions } = await subscribed('pro');
    subscriptions.renew(subscription, { paid: false });
    subscriptions.changePrice(subscription, 'price_starter');
    expect([subscription.status, await world.tier(guild)]).toEqual(['active', 'starter']);
    expect(await tierAfter(7 * DAY, guild)).toBe('none');
  });
});

describe('a change of plan', () => {
  test('gives nothing after a first debit that bounced, nor does the credit that it leaves', async () => {
    const { guild, subscription, subscriptions } = await subscribed('enterprise', {
      delayed: true,
    });
    subscriptions.update(subscription, { status: 'active' });
    subscriptions.invoices.void(subscriptions.latestInvoice(subscription));
    subscriptions.changePrice(subscription, 'price_pro', { keepsCredit: true });
    expect(await world.tier(guild)).toBe('none');

    subscriptions.renew(subscription);
    expect(subscriptions.latestInvoice(subscription).amount_due).toBe(0);
    expect(await world.tier(guild)).toBe('none');
    subscriptions.renew(subscription);
    expect(await world.tier(guild)).toBe('pro');
  });

  test('leaves credit that pays a renewal, when real money is behind it', async () => {
    const { guild, subscription, subscriptions } = await subscribed('enterprise');
    subscriptions.changePrice(subscription, 'price_starter', { keepsCredit: true });
    subscriptions.renew(subscription);
    expect(subscriptions.latestInvoice(subscription).amount_due).toBe(0);
    expect(await world.tier(guild)).toBe('starter');
  });

  test('falls back to the paid tier when the dispute over an upgrade is lost', async () => {
    const { guild, subscription, subscriptions, payments, latestCharge } =
      await subscribed('starter');
    subscriptions.changePrice(subscription, 'price_enterprise');
    const dispute = payments.dispute(latestCharge());
    expect(await world.tier(guild)).toBe('none');
    payments.closeDispute(dispute, 'lost');
    expect(await world.tier(guild)).toBe('starter');
    subscriptions.changePrice(subscription, 'price_pro');
    expect(await world.tier(guild)).toBe('starter');
  });

  test.each([
    ['gives its tier once it is paid', false, 'enterprise'],
    ['gives no better tier while it is unpaid', true, 'starter'],
  ])('to a yearly price %s', async (_name, isDeclined, tier) => {
    const { guild, subscription } = await subscribed('starter');
    if (isDeclined)
      world.stripe.planChanges.customersWhoseCardIsDeclined.add(subscription.customer);
    await world.get(StripeClient).client.v1.subscriptions.update(subscription.id, {
      items: [{ id: subscription.items.data[0].id, price: 'price_enterprise_yearly' }],
      proration_behavior: 'always_invoice',
    });
    expect(await world.tier(guild)).toBe(tier);
  });

  test('whose payment fails costs the better tier, and not the period that was paid', async () => {
    const { guild, subscription, subscriptions } = await subscribed('starter');
    subscriptions.changePrice(subscription, 'price_pro', { paid: false });
    subscriptions.fail(subscription);
    expect(await tierAfter(8 * DAY, guild)).toBe('starter');
    subscriptions.pay(subscription);
    expect(await world.tier(guild)).toBe('pro');
  });
});

test('a refund that fails gives the seat back', async () => {
  const { guild, payments, latestCharge } = await subscribed('pro');
  const refund = payments.refund(latestCharge());
  expect(await world.tier(guild)).toBe('none');
  payments.failRefund(refund);
  expect(await world.tier(guild)).toBe('pro');
});

test('the hourly comparison reads no subscription that has not changed', async () => {
  const { guild, payments, latestCharge } = await subscribed('pro');
  payments.refund(latestCharge());
  await world.tier(guild);
  await world.reconcile();
  const reads = () => world.stripe.server.requestsTo('GET /v1/subscriptions/:id').length;
  const before = reads();
  await world.reconcile();
  expect(reads()).toBe(before);
});

describe("Whop's deactivation", () => {
  test.each(['past_due', 'canceling', 'active'])('ends a seat that is %s', async (status) => {
    const guild = await world.guild(['alice']);
    const named = { discord_user_id: guild.alice.id, guild_id: guild.id };
    const membership = world.whop.sell('plan_pro', named);
    expect(await world.tier(guild)).toBe('pro');
    world.whop.change(membership, 'membership.deactivated', { status });
    expect(await tierAfter(MINUTE, guild)).toBe('none');
    world.whop.change(membership, 'membership.activated', { status: 'active' });
    expect(await world.tier(guild)).toBe('pro');
  });

  test('is undone within the hour by a payment whose webhook never came', async () => {
    const guild = await world.guild(['alice']);
    const named = { discord_user_id: guild.alice.id, guild_id: guild.id };
    const membership = world.whop.sell('plan_pro', named);
    world.whop.change(membership, 'membership.deactivated', { status: 'past_due' });
    expect(await world.tier(guild)).toBe('none');
    membership.status = 'active';
    await world.pass(HOUR);
    expect(await tierAfter(MINUTE, guild)).toBe('pro');
  });
});
