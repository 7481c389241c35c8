import Stripe from 'stripe';
import { describe, expect, test } from 'vitest';
import { StripeClient, stripeEventReceived } from '../../src/modules/core/licensing/index.js';
import { defineFeature, FeatureModule, On } from '../../src/platform/index.js';
import { useStripeWorld } from '../harness/stripe.js';

const heard = [];

class StripeEventListener {
  async hear(_ctx, event) {
    if (event.type !== 'charge.refunded') return;
    const charge = await world.get(StripeClient).client.v1.charges.retrieve(event.data.object.id);
    heard.push(charge.id);
  }
}
On(stripeEventReceived)(StripeEventListener.prototype, 'hear', {
  value: StripeEventListener.prototype.hear,
});
class ListeningModule {}
const feature = defineFeature({ id: 'listening', title: '', description: '', tier: 'none' });
FeatureModule(feature, { providers: [StripeEventListener] })(ListeningModule);

const world = useStripeWorld({ modules: [ListeningModule] });

async function refundEvent() {
  const { payments, webhooks } = world.stripe;
  const [event] = await webhooks.withhold(() => payments.refund(payments.charge(500)));
  return event;
}

const timesHeard = (event) => heard.filter((id) => id === event.data.object.id).length;

describe("Stripe's webhooks", () => {
  test('reach another module once, however often they are delivered', async () => {
    const event = await refundEvent();
    const statuses = await Promise.all([1, 2, 3].map(() => world.stripe.webhooks.deliver(event)));
    await world.settle();
    expect(statuses).toEqual([200, 200, 200]);
    expect(timesHeard(event)).toBe(1);
  });

  test('are stored before they are acknowledged, and wait out an outage and a restart', async () => {
    const event = await refundEvent();
    world.stripe.server.isDown = true;
    expect(await world.stripe.webhooks.deliver(event)).toBe(200);
    await world.restart();
    expect(timesHeard(event)).toBe(0);

    world.stripe.server.isDown = false;
    await world.pass(600_000);
    expect(timesHeard(event)).toBe(1);
  });

  test('are refused when forged, altered, stale or unsigned, and change nothing', async () => {
    const event = await refundEvent();
    const payload = JSON.stringify(event);
    const { webhookSecret: secret } = world.stripe;
    const signed = (options) => ({
      'stripe-signature': Stripe.webhooks.generateTestHeaderString({
        payload,
        secret,
        timestamp: world.stripe.now(),
        ...options,
      }),
    });
    const post = (body, headers) =>
      world.api.as(undefined).post('/v1/billing/stripe/webhook', body, headers);

    for (const [body, headers] of [
      [payload, signed({ secret: 'whsec_another' })],
      [`${payload} `, signed({})],
      [payload, signed({ timestamp: world.stripe.now() - 302 })],
      [payload, { 'stripe-signature': 'nonsense' }],
      [payload, {}],
    ]) {
      expect(await post(body, headers)).toMatchObject({
        status: 400,
        body: { code: 'invalid_signature' },
      });
    }
    expect((await post('{}', signed({ payload: '{}' }))).status).toBe(400);
    expect(await world.sql('select id from billing_events where id = $1', [event.id])).toEqual([]);
    expect((await post(payload, signed({}))).status).toBe(200);
  });
});

describe('the Stripe stand-in', () => {
  test('replays a lost answer for the same idempotency key, and refuses other parameters', async () => {
    let runs = 0;
    world.stripe.api.on('POST /v1/coupons', () => ({ id: `co_${(runs += 1)}` }));
    world.stripe.server.failNext('POST /v1/coupons', 'lost');
    const create = (name) =>
      world.get(StripeClient).client.v1.coupons.create({ name }, { idempotencyKey: 'one' });

    expect((await create('a')).id).toBe('co_1');
    await expect(create('b')).rejects.toBeInstanceOf(Stripe.errors.StripeIdempotencyError);
    expect(runs).toBe(1);
  });
});
