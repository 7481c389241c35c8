import { expect, test } from 'vitest';
import { TrialsAndOpenCheckouts } from '../../src/migrations/20261225001128-trials-and-open-checkouts.js';
import { linkIn, useBillingWorld, visit } from '../harness/billing.js';

const world = useBillingWorld({ STRIPE_TRIAL_DAYS: '14' });

const dueAtOnce = async (guild, buyer) =>
  (await world.openCheckout(guild, buyer, 'pro')).amount_total;

async function onTrial() {
  const guild = await world.guild();
  const subscription = await world.subscribe(guild, guild.alice, 'pro');
  expect([subscription.status, await world.tier(guild)]).toEqual(['trialing', 'pro']);
  return { guild, subscription };
}

async function completeInTurn(guild, ...sessions) {
  for (const session of sessions) {
    world.stripe.checkout.complete(session);
    await world.tier(guild);
  }
  await world.tier(guild);
  return sessions.map(
    ({ subscription }) => world.stripe.subscriptions.all.get(subscription).status,
  );
}

test('a trial is used up for its buyer and for each server that it was in', async () => {
  const { guild, subscription } = await onTrial();
  const [second, third] = [await world.guild(), await world.guild()];
  await guild.alice.runs('/premium deactivate');
  const visitor = second.addMember(guild.alice.user);
  await visitor.runs('/premium activate');
  expect(await world.tier(second)).toBe('pro');
  await visitor.runs('/premium deactivate');
  await world.tier(second);
  world.stripe.subscriptions.end(subscription);
  await world.tier(guild);
  await guild.api.ok('DELETE', `privacy/members/${guild.alice.id}/data`);

  expect(await dueAtOnce(guild, guild.bob)).toBe(1500);
  expect(await dueAtOnce(second, second.bob)).toBe(1500);
  expect(await dueAtOnce(third, guild.alice)).toBe(1500);
  expect(await dueAtOnce(third, third.bob)).toBe(0);
});

test('a trial seat returns to its own server, and enters one that had a trial only once paid', async () => {
  const [first, second] = [await onTrial(), await onTrial()];
  world.stripe.subscriptions.end(first.subscription);
  const { alice } = second.guild;
  await alice.runs('/premium deactivate');
  expect((await alice.runs('/premium activate')).text).toContain('Seat activated');
  await alice.runs('/premium deactivate');
  const visitor = first.guild.addMember(alice.user);
  expect((await visitor.runs('/premium activate')).text).toContain('This server has had a trial');
  expect(await world.tier(first.guild)).toBe('none');

  world.stripe.subscriptions.renew(second.subscription);
  await world.tier(first.guild);
  await visitor.runs('/premium activate');
  expect(await world.tier(first.guild)).toBe('pro');
});

test("of two members' open checkouts, the later trial is cancelled, and its buyer is told", async () => {
  const guild = await world.guild();
  const hers = await world.openCheckout(guild, guild.alice, 'pro');
  const his = await world.openCheckout(guild, guild.bob, 'enterprise');
  expect(await completeInTurn(guild, hers, his)).toEqual(['trialing', 'canceled']);
  expect(await world.tier(guild)).toBe('pro');
  expect(JSON.stringify(guild.bob.directMessages.map(({ text }) => text))).toContain(
    'Your trial was cancelled',
  );
});

test("of one buyer's open checkouts in two servers, one is a trial", async () => {
  const [first, second] = [await world.guild(), await world.guild()];
  const here = await world.openCheckout(first, first.alice, 'pro');
  const there = await world.openCheckout(second, first.alice, 'pro');
  expect(await completeInTurn(first, here, there)).toEqual(['trialing', 'canceled']);
  expect(await world.tier(second)).toBe('none');
});

test('a trial that the operator gives in Stripe stands, even after another', async () => {
  const { guild, subscription } = await onTrial();
  world.stripe.subscriptions.end(subscription);
  await world.tier(guild);
  const paid = await world.subscribe(guild, guild.alice, 'pro');
  world.stripe.subscriptions.update(paid, { status: 'trialing' });
  await world.tier(guild);
  expect([await world.tier(guild), paid.status]).toEqual(['pro', 'trialing']);
});

test('a change of plan costs nothing on trial, and does not lengthen it', async () => {
  const { guild, subscription } = await onTrial();
  const endsAt = subscription.items.data[0].current_period_end;
  const quote = await visit(
    linkIn(await guild.alice.runs('/premium buy'), 'Enterprise with Stripe'),
  );
  expect(quote.html).toContain('You pay nothing today');
  await quote.click('Confirm the change');
  expect([await world.tier(guild), subscription.status]).toEqual(['enterprise', 'trialing']);
  expect(subscription.items.data[0].current_period_end).toBe(endsAt);
});

test('a trial from before trials were recorded counts, also where its seat was freed', async () => {
  const { guild } = await onTrial();
  await guild.alice.runs('/premium deactivate');
  await world.tier(guild);
  await world.sql('delete from used_trials');
  const statements = [];
  TrialsAndOpenCheckouts.prototype.up.call({ addSql: (statement) => statements.push(statement) });
  await world.sql(statements.at(-1));
  expect(await dueAtOnce(guild, guild.bob)).toBe(1500);
});

test('a trial whose first payment fails does not spend its grace in a server that had a trial', async () => {
  const [first, second] = [await onTrial(), await onTrial()];
  world.stripe.subscriptions.end(first.subscription);
  world.stripe.subscriptions.renew(second.subscription, { paid: false });
  expect(await world.tier(second.guild)).toBe('pro');
  await second.guild.alice.runs('/premium deactivate');
  const visitor = first.guild.addMember(second.guild.alice.user);
  expect((await visitor.runs('/premium activate')).text).toContain('This server has had a trial');

  world.stripe.subscriptions.pay(second.subscription);
  await world.tier(first.guild);
  await visitor.runs('/premium activate');
  expect(await world.tier(first.guild)).toBe('pro');
});

test('a trial becomes a sale with its first payment, and one that never pays is no churn', async () => {
  const { subscriptions } = world.stripe;
  const [pays, leaves] = [await onTrial(), await onTrial()];
  const totals = async () => {
    await world.hearFromStripe();
    const { data } = await world.api.ok('GET', '/v1/billing/revenue');
    const sum = (figure) => data.reduce((total, day) => total + day[figure], 0);
    return [sum('trials_converted'), sum('subscriptions_ended')];
  };
  const [converted, ended] = await totals();
  for (const { subscription } of [pays, leaves]) subscriptions.renew(subscription, { paid: false });
  expect(await totals()).toEqual([converted, ended]);
  subscriptions.pay(pays.subscription);
  subscriptions.end(leaves.subscription);
  expect(await totals()).toEqual([converted + 1, ended]);
});
