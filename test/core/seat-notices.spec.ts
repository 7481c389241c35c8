import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { useBillingWorld } from '../harness/billing.js';
import { signedIn } from '../harness/session.js';

const world = useBillingWorld({ STRIPE_TRIAL_DAYS: '14' });

const told = (person) => person.directMessages.map(({ text }) => text);
const saying = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
const shown = async (guild) => (await guild.api.ok('GET', 'license/notices')).data;

/** A server with alice's Pro seat, after its trial. */
async function paying(options = {}) {
  const guild = await world.guild(['alice'], options);
  guild.subscription = await world.subscribe(guild, guild.alice, 'pro');
  world.stripe.subscriptions.renew(guild.subscription);
  await world.tier(guild);
  return guild;
}

async function failRenewal(guild) {
  world.stripe.subscriptions.renew(guild.subscription, { paid: false });
  await world.tier(guild);
}

describe('a renewal that fails', () => {
  test('is told once, with the end of the grace and how to pay, and so is the lapse', async () => {
    const guild = await paying({ name: 'The *Club*' });
    await failRenewal(guild);
    world.stripe.subscriptions.fail(guild.subscription);
    await world.tier(guild);
    const [{ ends_at }] = (await guild.api.ok('GET', 'license')).seats;
    expect(told(guild.alice)).toEqual([
      `The payment for your Pro seat in **The \\*Club\\*** failed or is overdue. The seat works until <t:${Date.parse(ends_at) / 1000}:f>. To pay, run /premium status in a server and press Manage billing.`,
    ]);
    expect(told(guild.owner)).toEqual([]);

    await world.pass(7 * DAY);
    world.stripe.subscriptions.end(guild.subscription);
    await world.tier(guild);
    await world.reconcile();
    expect(told(guild.alice)).toEqual(saying(/failed/, /on hold.*has no tier now/));
    expect(told(guild.owner)).toEqual(saying(/has stopped.*has no tier now.*\/premium buy/));
  });

  test("goes to the owner when the holder's messages are closed, without the payment", async () => {
    const guild = await paying();
    guild.alice.closesDirectMessages();
    await failRenewal(guild);
    expect(told(guild.owner)).toEqual(saying(new RegExp(`held by <@${guild.alice.id}>, stops on`)));
    expect(told(guild.owner)[0]).not.toContain('payment');
  });

  test('shows on the dashboard until it is paid, and only the holder sees why', async () => {
    const [guild, other] = [await paying(), await paying()];
    guild.alice.closesDirectMessages();
    guild.owner.closesDirectMessages();
    await failRenewal(guild);
    const own = async (person) =>
      (await (await signedIn(world, person)).ok('GET', '/v1/me/seat-notices')).data;
    expect(await own(guild.alice)).toMatchObject([{ kind: 'payment_failed' }]);
    expect(await shown(guild)).toMatchObject([{ kind: 'ending' }]);
    expect([await own(guild.owner), await shown(other)]).toEqual([[], []]);

    world.stripe.subscriptions.pay(guild.subscription);
    await world.tier(guild);
    expect([await own(guild.alice), await shown(guild)]).toEqual([[], []]);
  });

  test('is not told for a seat that was overdue before the upgrade', async () => {
    const guild = await paying();
    await failRenewal(guild);
    await world.sql('delete from seat_notices');
    await world.sql('update seats set stripe_mode = null, fingerprint = null');
    await world.reconcile();
    expect(told(guild.alice)).toHaveLength(1);
  });
});

test('a trial is told once, three days before its end, at Stripe and at Whop', async () => {
  const guild = await world.guild();
  const { alice, bob } = guild;
  await world.subscribe(guild, alice, 'enterprise');
  world.whop.sell('plan_pro', { discord_user_id: bob.id }, 'trialing');
  await world.tier(guild);
  await world.pass(10 * DAY);
  expect(told(alice)).toEqual([]);
  await world.pass(DAY + HOUR);
  await world.pass(DAY);
  expect(told(alice)).toEqual(saying(/trial of your Enterprise seat.*first payment is due/));
  expect(told(alice)[0]).not.toMatch(/galvan/i);
  await world.pass(16 * DAY);
  expect(told(bob)).toEqual(saying(/trial of your Pro seat ends.*Whop account/));
});

test("a grant without a holder is told to the server's owner, before and at its end", async () => {
  const guild = await world.guild([]);
  const ends_at = world.clock.after(10 * DAY).toISOString();
  await world.grant({ tier: 'pro', guild_id: guild.id, ends_at });
  await world.pass(8 * DAY);
  await world.pass(2 * DAY);
  expect(told(guild.owner)).toEqual(saying(/Pro seat in .* ends on/, /has stopped/));
  expect(await shown(guild)).toMatchObject([{ kind: 'lapsed' }]);
  await world.grant({ tier: 'pro', guild_id: guild.id });
  expect(await shown(guild)).toEqual([]);
});

test('the owner hears nothing of a lapse that leaves the tier as it is', async () => {
  const guild = await paying();
  await world.grant({ tier: 'enterprise', guild_id: guild.id });
  world.stripe.subscriptions.end(guild.subscription);
  await world.tier(guild);
  expect([told(guild.alice), told(guild.owner)]).toEqual([saying(/has ended\. To get/), []]);
});

test("in Discord's store, an upgrade is no lapse, and an end is one", async () => {
  const guild = await world.guild(['alice']);
  const { store } = world.discord;
  const first = store.sell(world.skus.pro, guild.alice);
  await world.tier(guild);
  store.end(first);
  const second = store.sell(world.skus.enterprise, guild.alice);
  await world.pass(MINUTE);
  expect(told(guild.alice)).toEqual([]);
  store.end(second);
  await world.pass(MINUTE);
  expect(told(guild.alice)).toEqual(saying(/Enterprise seat.*has ended/));
});

test('two members who each pay an open checkout for one server are both told, once', async () => {
  const guild = await world.guild();
  const { alice, bob } = guild;
  world.stripe.subscriptions.end(await world.subscribe(guild, guild.owner, 'pro'));
  await world.tier(guild);
  const hers = await world.openCheckout(guild, alice, 'pro');
  const his = await world.openCheckout(guild, bob, 'enterprise');
  for (const session of [hers, his]) world.stripe.checkout.complete(session);
  await world.tier(guild);
  await world.pass(MINUTE);
  await world.reconcile();
  expect(told(alice)).toEqual(saying(/Your Pro seat shares .* for Enterprise\. Both are billed/));
  expect(told(bob)).toEqual(saying(/Your Enterprise seat shares .* for Pro\..*Manage billing/));
});

test('a lapse stops saying that the server has no tier once someone else gives it one', async () => {
  const guild = await paying();
  const own = async () =>
    (await (await signedIn(world, guild.alice)).ok('GET', '/v1/me/seat-notices')).data;
  const messages = (notices) => notices.map(({ message }) => message);
  world.stripe.subscriptions.end(guild.subscription);
  await world.tier(guild);
  expect(messages(await shown(guild))).toEqual(saying(/has no tier now/));

  await world.grant({ tier: 'starter', guild_id: guild.id });
  expect(messages(await shown(guild))).toEqual(saying(/has stopped\. To get/));
  await world.subscribe(guild, guild.owner, 'pro');
  expect(await world.tier(guild)).toBe('pro');
  expect(await shown(guild)).toEqual([]);
  expect(messages(await own())).toEqual(saying(/has ended\. To get/));
});
