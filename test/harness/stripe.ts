import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { StripeStandIn } from '../../src/sandbox/stripe/stand-in.js';
import { useWorld } from './world.js';

/**
 * A world whose operator has set up Stripe: `world.stripe` is the stand-in, and
 * `world.hearFromStripe()` waits until its webhooks are delivered and handled.
 */
export function useStripeWorld({ env = {}, ...options } = {}) {
  beforeAll(async () => {
    world.stripe = await StripeStandIn.start(world.clock);
  });
  afterAll(() => world.stripe.stop());

  const world = useWorld({
    ...options,
    env: () => ({ ...world.stripe.environment, ...(typeof env === 'function' ? env(world) : env) }),
  });
  world.hearFromStripe = async () => {
    await world.stripe.webhooks.flush();
    await world.settle();
  };
  beforeEach(() => world.stripe.sendWebhooksTo(world.url));
  afterEach(() => {
    const violations = world.stripe.server.violations.splice(0);
    if (violations.length > 0) expect(violations).toEqual([]);
  });
  return world;
}
