import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { StripeStandIn } from '../../src/sandbox/stripe/stand-in.js';
import { useWorld } from './world.js';

/**
 * A world whose operator has set up Stripe: `world.stripe` is the stand-in, and
 * `world.hearFromStripe()` waits until its webhooks are delivered and handled.
 */
export function useStripeWorld({ env = {}, mode = 'test', ...options } = {}) {
  /** The stand-ins of the modes that are not in use. */
  const idle = new Map();
  beforeAll(async () => {
    world.stripe = await StripeStandIn.start(world.clock, mode);
  });
  afterAll(() => Promise.all([world.stripe, ...idle.values()].map((one) => one.stop())));

  const world = useWorld({
    ...options,
    env: () => ({ ...world.stripe.environment, ...(typeof env === 'function' ? env(world) : env) }),
  });
  world.hearFromStripe = async () => {
    await world.stripe.webhooks.flush();
    await world.settle();
  };
  /**
   * The operator puts in the key and the signing secret of `test` or `live` mode, and restarts.
   * The mode that is left keeps its objects for a later return, and its webhooks go nowhere.
   */
  world.switchStripeTo = async (next, extraEnv = {}) => {
    await world.hearFromStripe();
    world.stripe.webhooks.endpoint = undefined;
    idle.set(world.stripe.mode, world.stripe);
    world.stripe = idle.get(next) ?? (await StripeStandIn.start(world.clock, next));
    idle.delete(next);
    await world.restart(extraEnv);
    world.stripe.sendWebhooksTo(world.url);
    world.whop?.sendWebhooksTo(world.url);
    await world.settle();
  };
  beforeEach(() => world.stripe.sendWebhooksTo(world.url));
  afterEach(() => {
    const violations = world.stripe.server.violations.splice(0);
    if (violations.length > 0) expect(violations).toEqual([]);
  });
  return world;
}

/** Turns a subscription that Checkout left unpaid into one whose invoices are due after 30 days. */
export function payByInvoice({ subscriptions }, subscription) {
  const invoice = subscriptions.latestInvoice(subscription);
  const collection_method = 'send_invoice';
  Object.assign(invoice, { collection_method, due_date: invoice.created + 30 * 86_400 });
  subscriptions.update(subscription, { status: 'active', collection_method, days_until_due: 30 });
}
