import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/index.js';
import { expectBalancedBook, openMarket } from '../harness/ads.js';
import { useStripeWorld } from '../harness/stripe.js';

const world = useStripeWorld();
const DOLLAR = 1_000_000;

describe('credit', () => {
  const order = { amount_micros: 50 * DOLLAR, success_url: 'https://shop.example/thanks' };

  async function checkOut(fields = {}) {
    const market = await openMarket(world, { credit: 0, ...fields });
    const { url } = await market.api.ok('POST', `${market.account}/checkouts`, order);
    const dollars = async () => (await world.hearFromStripe(), (await market.credit()) / DOLLAR);
    return { ...market, session: world.stripe.checkout.at(url), dollars };
  }

  test('arrives once, and only when the money has', async () => {
    const { checkout, webhooks } = world.stripe;
    const { session, dollars, bot } = await checkOut();
    checkout.complete(session, { delayed: true });
    expect([session.amount_total, await dollars()]).toEqual([5000, 0]);

    const [paid] = await webhooks.withhold(() => checkout.clear(session));
    await Promise.all(
      [paid, paid, { ...paid, id: 'evt_twin' }].map((event) => webhooks.deliver(event)),
    );
    expect(await dollars()).toBe(50);
    expect((await bot.show()).result.billed).toBe(true);
  });

  test('goes back with each refund, also when it was spent', async () => {
    const { checkout, payments, oneOffOrders } = world.stripe;
    const { session, dollars, bot, read } = await checkOut({ bid_micros: 30 * DOLLAR });
    checkout.complete(session);
    await dollars();
    await bot.show();
    payments.refund(oneOffOrders.chargeOf(session), 2500);
    expect(await dollars()).toBe(-5);
    payments.refund(oneOffOrders.chargeOf(session));
    expect([await dollars(), (await read()).status]).toEqual([-30, 'out_of_credit']);
    await expectBalancedBook(world);
  });

  test.each([
    ['won', 50],
    ['lost', 0],
  ])('goes back in a dispute, and one that is %s leaves $%i', async (verdict, left) => {
    const { checkout, payments, oneOffOrders } = world.stripe;
    const { session, dollars, bot } = await checkOut();
    checkout.complete(session);
    await dollars();
    const dispute = payments.dispute(oneOffOrders.chargeOf(session));
    expect([await dollars(), (await bot.request()).body.ad]).toEqual([0, null]);
    payments.closeDispute(dispute, verdict);
    expect(await dollars()).toBe(left);
  });

  test('is right when the refund is heard of before the payment', async () => {
    const { checkout, payments, oneOffOrders, webhooks } = world.stripe;
    const { session, dollars } = await checkOut();
    const [paid] = await webhooks.withhold(() => checkout.complete(session));
    payments.refund(oneOffOrders.chargeOf(session), 1000);
    expect(await dollars()).toBe(0);
    await webhooks.deliver(paid);
    expect(await dollars()).toBe(40);
  });

  test('is sold in whole cents, and not while Stripe is away', async () => {
    const { api, account } = await openMarket(world);
    const odd = await api.post(`${account}/checkouts`, { ...order, amount_micros: DOLLAR + 1 });
    expect(odd.body.detail).toBe('amount_micros: must be whole cents');
    world.stripe.server.failNext('POST /v1/checkout/sessions', 500, 500);
    expect((await api.post(`${account}/checkouts`, order)).body.code).toBe('provider_unavailable');
  });
});

describe('earnings', () => {
  /** Earns $35.00035 for each view. */
  async function earner(bid_micros = 100 * DOLLAR + 1000) {
    const destination = world.stripe.transfers.connect();
    const publisher = { stripe_account_id: destination };
    const { bot } = await openMarket(world, { credit: 1000 * DOLLAR, bid_micros, publisher });
    await bot.show();
    return {
      bot,
      cents: () => world.stripe.transfers.to(destination).map(({ amount }) => amount),
      payouts: async () => (await bot.api.ok('GET', `/v1/publishers/${bot.id}/payouts`)).data,
    };
  }

  test('are held for 30 days, then paid in whole cents above the minimum', async () => {
    const [{ bot, cents, payouts }, small, barred] = [
      await earner(),
      await earner(70 * DOLLAR),
      await earner(),
    ];
    await barred.bot.change({ status: 'suspended' });
    await world.pass(30 * DAY);
    expect([cents(), (await bot.read()).held_micros]).toEqual([[], 35_000_350]);

    await bot.show();
    await world.pass(DAY);
    await world.pass(2 * DAY);
    expect([cents(), small.cents(), barred.cents()]).toEqual([[3500], [], []]);
    expect(await payouts()).toMatchObject([{ status: 'paid', amount_micros: 35 * DOLLAR }]);
    expect(await bot.read()).toMatchObject({ balance_micros: 35_000_700, held_micros: 35_000_350 });
    await bot.change({ stripe_account_id: null });
  });

  test('are paid once when the answer is lost and Stripe then forgets the key', async () => {
    const { bot, cents, payouts } = await earner();
    world.stripe.server.failNext('POST /v1/transfers', 'lost', 'lost');
    await world.pass(31 * DAY);
    expect([cents(), (await payouts())[0].status]).toEqual([[3500], 'pending']);
    expect((await expectBalancedBook(world)).pending_payouts_micros).toBe(35 * DOLLAR);

    world.stripe.api.forgetIdempotencyKeys();
    await world.restart();
    await world.pass(2 * DAY);
    expect([cents(), await bot.earned()]).toEqual([[3500], 350]);
    expect(await payouts()).toMatchObject([{ status: 'paid', transfer_id: expect.any(String) }]);
    expect((await expectBalancedBook(world)).pending_payouts_micros).toBe(0);
  });

  test('are paid once after an outage', async () => {
    const { cents } = await earner();
    world.stripe.server.failNext('POST /v1/transfers', 500, 500);
    await world.pass(31 * DAY);
    expect(cents()).toEqual([]);
    await world.pass(6 * MINUTE);
    expect(cents()).toEqual([3500]);
  });

  test('return when Stripe refuses, and are tried again the next day', async () => {
    const { bot, cents, payouts } = await earner();
    world.stripe.transfers.available = 100;
    await world.pass(31 * DAY);
    world.stripe.transfers.available = Infinity;
    await world.pass(2 * HOUR);
    expect(await payouts()).toMatchObject([
      { status: 'failed', failure_code: 'balance_insufficient' },
    ]);
    expect(await bot.earned()).toBe(35_000_350);
    await world.pass(DAY);
    expect([cents(), await bot.earned()]).toEqual([[3500], 350]);
  });
});
