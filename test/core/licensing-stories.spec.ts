import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { StripeClient } from '../../src/modules/core/licensing/index.js';
import { DAY } from '../../src/platform/index.js';
import { useBillingWorld } from '../harness/billing.js';

const world = useBillingWorld();

const subscriptions = () => world.stripe.subscriptions;
const payments = () => world.stripe.payments;
const latestCharge = ({ sub }) =>
  subscriptions().invoices.chargeOf(subscriptions().latestInvoice(sub));

const buy =
  (tier, { trialDays = undefined, delayed = false } = {}) =>
  async (s) => {
    const { url } = await world.get(StripeClient).client.v1.checkout.sessions.create({
      mode: 'subscription',
      line_items: [{ price: `price_${tier}`, quantity: 1 }],
      subscription_data: { metadata: s.metadata, trial_period_days: trialDays },
      success_url: world.url,
    });
    s.session = world.stripe.checkout.at(url);
    world.stripe.checkout.complete(s.session, { delayed });
    s.sub = subscriptions().all.get(s.session.subscription);
  };
const changeTo = (tier) => (s) => subscriptions().changePrice(s.sub, `price_${tier}`);
const set = (changes) => (s) => subscriptions().update(s.sub, changes);
const renew = (s) => subscriptions().renew(s.sub);
const failRenewal = (s) => subscriptions().renew(s.sub, { paid: false });
const pay = (s) => subscriptions().pay(s.sub);
const cancel = (s) => subscriptions().cancelAtPeriodEnd(s.sub);
const keep = (s) => subscriptions().keep(s.sub);
const end = (s) => subscriptions().end(s.sub);
const refund = (amount) => (s) => payments().refund(latestCharge(s), amount);
const dispute = (status) => (s) => (s.dispute = payments().dispute(latestCharge(s), status));
const close = (status) => (s) => payments().closeDispute(s.dispute, status);
const clear = (s) => world.stripe.checkout.clear(s.session);
const bounce = (s) => world.stripe.checkout.bounce(s.session);
const pro = buy('pro');
const trial = buy('pro', { trialDays: 14 });
const debit = buy('pro', { delayed: true });

const join = (status) => (s) => (s.membership = world.whop.sell('plan_pro', s.metadata, status));
const whop =
  (type, changes = {}) =>
  (s) =>
    world.whop.change(s.membership, type, changes);

/** Each story's steps, then its tier at once, after 8 days and after 31. */
const STORIES = {
  'a purchase': [[pro], 'pro pro pro'],
  'a trial that converts': [[trial, renew], 'pro pro pro'],
  'a trial that is cancelled': [[trial, cancel], 'pro pro none'],
  'a trial that ends without a card': [[trial, set({ status: 'paused' })], 'none none none'],
  'an upgrade': [[buy('starter'), changeTo('enterprise')], 'enterprise enterprise enterprise'],
  'an upgrade and a downgrade': [
    [pro, changeTo('enterprise'), changeTo('starter')],
    'starter starter starter',
  ],
  cancel_at: [[pro, cancel], 'pro pro none'],
  cancel_at_period_end: [[pro, set({ cancel_at_period_end: true })], 'pro pro none'],
  'a cancellation taken back': [[pro, cancel, keep], 'pro pro pro'],
  'an immediate cancellation': [[pro, renew, end], 'none none none'],
  'a failed payment': [[pro, failRenewal], 'pro none none'],
  'a failed payment made good': [[pro, failRenewal, pay], 'pro pro pro'],
  'retries that run out': [[pro, failRenewal, set({ status: 'unpaid' })], 'none none none'],
  'an unpaid Checkout': [[debit], 'none none none'],
  'an active subscription whose debit bounces': [
    [debit, set({ status: 'active' }), bounce],
    'none none none',
  ],
  'a debit that clears': [[debit, clear], 'pro pro pro'],
  'a full refund': [[pro, refund(undefined)], 'none none none'],
  'a partial refund': [[pro, refund(100)], 'pro pro pro'],
  'a refund, then a downgrade': [[pro, refund(undefined), changeTo('starter')], 'none none none'],
  'an open dispute': [[pro, dispute(undefined)], 'none none none'],
  'an inquiry': [[pro, dispute('warning_needs_response')], 'pro pro pro'],
  'a dispute won': [[pro, dispute(undefined), close('won')], 'pro pro pro'],
  'a dispute lost': [[pro, dispute(undefined), close('lost')], 'none none none'],
  'Whop: a trial': [[join('trialing')], 'pro pro pro'],
  'Whop: a cancellation': [
    [
      join('active'),
      whop('membership.cancel_at_period_end_changed', { cancel_at_period_end: true }),
    ],
    'pro pro none',
  ],
  'Whop: a failed payment': [
    [join('active'), whop('payment.failed', { status: 'past_due' })],
    'pro none none',
  ],
  'Whop: a refund': [
    [join('active'), whop('refund.created', { status: 'canceled' })],
    'none none none',
  ],
  'Whop: a lapse and a return': [
    [
      join('active'),
      whop('membership.deactivated', { status: 'expired' }),
      whop('membership.activated', { status: 'active' }),
    ],
    'pro pro pro',
  ],
  'Whop: a one-off purchase': [[join('completed')], 'pro pro pro'],
  'Whop: a one-off purchase withdrawn': [
    [join('completed'), whop('membership.deactivated')],
    'none none none',
  ],
};

/** Plays every story at once. Some events arrive early, and all arrive shuffled at the end. */
async function play(draw) {
  const stories = Object.entries(STORIES).map(([name, [steps, tiers]]) => {
    const guild = world.discord.addGuild(name);
    const metadata = { discord_user_id: guild.owner.id, guild_id: guild.id };
    return { name, steps, tiers: tiers.split(' '), guild, metadata };
  });
  const shuffled = (items) => draw(fc.shuffledSubarray, items, { minLength: items.length });
  const deliver = async (sends) => {
    for (let next = 0; next < sends.length; next += 8) {
      const statuses = await Promise.all(sends.slice(next, next + 8).map((send) => send()));
      expect(new Set(statuses)).toEqual(new Set([200]));
    }
    await world.settle();
  };

  const sends = [];
  const couriers = [world.stripe.webhooks, world.whop.webhooks];
  for (let step = 0; step < 3; step += 1) {
    for (const sender of couriers) {
      const own = stories.filter(
        ({ name }) => name.startsWith('Whop') === (sender === couriers[1]),
      );
      const events = await sender.withhold(() => Promise.all(own.map((s) => s.steps[step]?.(s))));
      sends.push(...events.map((event) => () => sender.deliver(event)));
    }
    await deliver(draw(fc.shuffledSubarray, sends, { minLength: 15, maxLength: 40 }));
    world.clock.advance(2000);
  }
  await deliver(
    shuffled([...sends, ...draw(fc.shuffledSubarray, sends, { minLength: 20, maxLength: 40 })]),
  );
  return stories;
}

async function expectTiers(stories, moment) {
  const tiers = await Promise.all(
    stories.map(async ({ name, guild }) => [
      name,
      (await world.api.of(guild).ok('GET', 'license')).tier,
    ]),
  );
  expect(tiers).toEqual(stories.map(({ name, tiers }) => [name, tiers[moment]]));
}

describe('every subscription story', () => {
  test(
    'ends at the right tier, in any order and with duplicates',
    { timeout: 240_000 },
    async () => {
      const played = [];
      const property = fc.asyncProperty(fc.gen(), async (draw) => {
        const stories = await play(draw);
        await expectTiers(stories, 0);
        played.push(...stories);
      });
      await fc.assert(property, { numRuns: 2, endOnFailure: true });

      for (const [index, days] of [8, 23].entries()) {
        await world.pass(days * DAY);
        await expectTiers(played, index + 1);
      }
    },
  );
});
