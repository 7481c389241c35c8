import { afterEach, describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { DOLLAR, expectBalancedBook, openMarket, openPayingMarket } from '../harness/ads.js';
import { scrape } from '../harness/metrics.js';
import { useStripeWorld } from '../harness/stripe.js';

const world = useStripeWorld();

const earners = [];
afterEach(async () => {
  for (const bot of earners.splice(0)) await bot.change({ status: 'suspended' });
  await expectBalancedBook(world);
});

/** A publisher who has just earned $35. */
async function earner() {
  const { bot } = await openPayingMarket(world, { credit: 1000 * DOLLAR });
  await bot.show();
  earners.push(bot);
  return bot;
}

const act = (payout, action) => world.api.post(`/v1/ads/payouts/${payout.id}/${action}`);

describe('a publisher', () => {
  const contact = { email: 'owner@bot.example', country: 'US' };

  async function unconnected() {
    const bot = await earner();
    await bot.change({ stripe_account_id: null });
    const path = `/v1/publishers/${bot.id}/stripe-account`;
    return {
      bot,
      link: (body = contact) => bot.api.post(`${path}/links`, body),
      account: () => bot.api.ok('GET', path),
    };
  }

  test('connects their own account, and is paid once Stripe has verified it', async () => {
    const { bot, link, account } = await unconnected();
    const { connected, transfers } = world.stripe;
    expect((await account()).status).toBe('none');
    await link();
    const { id, status } = await account();
    expect(status).toBe('incomplete');
    await world.pass(31 * DAY);
    expect([await bot.payouts(), (await bot.read()).payout_obstacle]).toEqual([
      [],
      'account_not_ready',
    ]);

    const { url } = (await link({})).body;
    const done = await fetch(url, { method: 'POST', redirect: 'manual' });
    expect(done.headers.get('location')).toContain(`/ads/publishers/${bot.id}/payouts`);
    await world.pass(HOUR);
    expect(transfers.to(id)).toMatchObject([{ amount: 3500 }]);
    expect((await link()).body.code).toBe('already_connected');

    for (const [stage, seen] of [
      ['submitted', 'in_review'],
      ['rejected', 'unusable'],
    ]) {
      connected.stages.set(id, stage);
      expect(await account()).toEqual({ id, status: seen, set_by_operator: false });
    }
  });

  test('is told why no account could be opened', async () => {
    const { link, account } = await unconnected();
    expect((await link({})).body.detail).toContain('Stripe needs both');
    expect((await link({ ...contact, country: 'AQ' })).body.detail).toContain('Accounts in AQ');
    world.stripe.connected.isEnabled = false;
    expect((await link()).body.code).toBe('provider_refused');
    world.stripe.connected.isEnabled = true;
    expect([world.takeErrors().length, (await account()).status]).toEqual([1, 'none']);
  });

  test('cannot replace an account that the operator set', async () => {
    const { bot, link, account } = await unconnected();
    await bot.change({ stripe_account_id: bot.destination });
    expect(await account()).toMatchObject({ status: 'ready', set_by_operator: true });
    expect((await link()).body.code).toBe('already_connected');
  });

  test('sees the next payout, which then comes as shown', async () => {
    const { bot } = await openPayingMarket(world, {
      credit: 200 * DOLLAR,
      bid_micros: 50 * DOLLAR,
    });
    await bot.show();
    expect(await bot.read()).toMatchObject({
      hold_days: 30,
      minimum_payout_micros: 25 * DOLLAR,
      next_payout: null,
      payout_obstacle: 'below_minimum',
    });
    await world.pass(3 * DAY);
    await bot.show();
    const { amount_micros, due_at } = (await bot.read()).next_payout;
    await world.pass(Date.parse(due_at) - world.clock.millis() - 2 * HOUR);
    expect([amount_micros, bot.paid()]).toEqual([35 * DOLLAR, []]);
    await world.pass(3 * HOUR);
    expect(bot.paid()).toEqual([35]);
  });
});

describe('a payout', () => {
  test.each([
    ['publisher_suspended', () => ({ status: 'suspended' })],
    ['account_changed', () => ({ stripe_account_id: world.stripe.transfers.connect() })],
  ])('that waits is stopped with %s', async (failure_code, change) => {
    const bot = await earner();
    world.stripe.server.failNext('POST /v1/transfers', 500, 500);
    await world.pass(31 * DAY);
    await bot.change(change());
    await world.pass(6 * MINUTE);
    expect(await bot.payouts()).toMatchObject([{ status: 'failed', failure_code }]);
    expect([bot.paid(), await bot.earned()]).toEqual([[], 35 * DOLLAR]);
    expect((await scrape(world.api)).galvan_ad_payouts_refused).toBe(0);
  });

  test('that went through unheard is booked as paid, also after a suspension', async () => {
    const bot = await earner();
    world.stripe.server.failNext('POST /v1/transfers', 'lost', 'lost');
    await world.pass(31 * DAY);
    await bot.change({ status: 'suspended' });
    await world.pass(6 * MINUTE);
    expect([bot.paid(), await bot.earned()]).toEqual([[35], 0]);
  });

  test('that Stripe forbids comes back, is counted, and can be sent again at once', async () => {
    const bot = await earner();
    const { transfers } = world.stripe;
    transfers.revoked.add(bot.destination);
    await world.pass(31 * DAY);
    const [failed] = (await world.api.ok('GET', '/v1/ads/payouts?status=failed')).data;
    expect(failed).toMatchObject({
      publisher_id: bot.id,
      failure_code: 'account_invalid',
      can_retry: true,
    });
    expect(await scrape(world.api)).toMatchObject({
      galvan_ad_payouts_refused: 1,
      'galvan_ad_payout_refusals_total{code="account_invalid"}': 1,
    });

    await bot.change({ stripe_account_id: null });
    expect((await act(failed, 'retry')).body.detail).toContain('no Stripe account');
    const next = transfers.connect();
    await bot.change({ stripe_account_id: next });
    const replies = await Promise.all([act(failed, 'retry'), act(failed, 'retry')]);
    expect(replies.map(({ status }) => status).toSorted()).toEqual([201, 409]);
    await world.settle();
    expect(transfers.to(next)).toMatchObject([{ amount: 3500 }]);
    expect((await scrape(world.api)).galvan_ad_payouts_refused).toBe(0);
    expect((await act({ id: '1' }, 'retry')).status).toBe(404);
  });

  test('that is reversed is booked once, and paid again only when it is released', async () => {
    const bot = await earner();
    await world.pass(31 * DAY);
    const { transfers, webhooks } = world.stripe;
    const [transfer] = transfers.to(bot.destination);
    const [late] = await webhooks.withhold(() => transfers.reverse(transfer, 1000));
    transfers.reverse(transfer);
    await world.hearFromStripe();
    await webhooks.deliver(late);
    await world.pass(2 * DAY);
    const [payout] = await bot.payouts();
    expect([payout.reversed_micros, bot.paid()]).toEqual([35 * DOLLAR, [35]]);
    expect(await bot.read()).toMatchObject({
      balance_micros: 35 * DOLLAR,
      frozen_micros: 35 * DOLLAR,
    });

    expect((await act(payout, 'release')).body.frozen_micros).toBe(0);
    expect((await act(payout, 'release')).body.code).toBe('nothing_to_release');
    await world.pass(HOUR);
    expect(bot.paid()).toEqual([35, 35]);
  });
});

describe('the operator', () => {
  test('sees what the Stripe balance needs', async () => {
    const needs = () => world.api.ok('GET', '/v1/ads/balance');
    await world.pass(31 * DAY);
    const before = await needs();
    const bot = await earner();
    world.stripe.transfers.available = 1000;
    await world.pass(31 * DAY);
    await bot.show();
    const after = await needs();
    world.stripe.transfers.available = Infinity;
    expect(after).toMatchObject({ mode: 'test', available_micros: 10 * DOLLAR });
    expect(after.owed_micros - before.owed_micros).toBe(70 * DOLLAR);
    expect(after.due_micros).toBe(35 * DOLLAR);
  });

  test('lowers credit with a reason, but not below zero', async () => {
    const { account, api, bot } = await openMarket(world, { credit: 10 * DOLLAR });
    const correct = (dollars, client = world.api) =>
      client.post(`${account}/corrections`, { amount_micros: dollars * DOLLAR, reason: 'A typo' });
    expect((await correct(1, api)).status).toBe(403);
    expect((await correct(11)).body).toMatchObject({
      code: 'not_enough_credit',
      detail: "This takes $11.00, and the advertiser's credit is $10.00.",
    });
    expect((await correct(10)).body.balance_micros).toBe(0);
    const [line] = (await api.ok('GET', `${account}/transactions`)).data;
    expect(line).toMatchObject({ kind: 'credit_correction', reason: 'A typo' });
    expect((await bot.request()).body.ad).toBeNull();
  });
});
