import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { PRICE_VARIABLES } from '../../src/sandbox/stripe/stand-in.js';
import { WhopStandIn } from '../../src/sandbox/whop/stand-in.js';
import { useStripeWorld } from './stripe.js';

/** A world that sells every tier through Stripe, Whop and Discord, and gives none for free. */
export function useBillingWorld(env = {}) {
  beforeAll(async () => {
    world.whop = await WhopStandIn.start(world.clock);
  });
  afterAll(() => world.whop.stop());

  const world = useStripeWorld({
    env: () => {
      const { store } = world.discord;
      world.skus ??= {
        starter: store.addSku('Starter', { isPublished: false }),
        pro: store.addSku('Pro'),
        enterprise: store.addSku('Enterprise'),
        personalPro: store.addSku('Personal Pro', { forGuilds: false }),
        personalEnterprise: store.addSku('Personal Enterprise', { forGuilds: false }),
      };
      const { starter, pro, enterprise, personalPro, personalEnterprise } = world.skus;
      return {
        ...PRICE_VARIABLES,
        ...world.whop.environment,
        DISCORD_SKU_STARTER: starter.id,
        DISCORD_SKU_PRO: `${pro.id},${personalPro.id}`,
        DISCORD_SKU_ENTERPRISE: `${enterprise.id},${personalEnterprise.id}`,
        GALVAN_DEFAULT_TIER: 'none',
        ...env,
      };
    },
  });
  beforeEach(() => world.whop.sendWebhooksTo(world.url));
  afterEach(() => {
    const violations = world.whop.server.violations.splice(0);
    if (violations.length > 0) expect(violations).toEqual([]);
  });

  /** The guild's tier, once every webhook so far has been handled. */
  world.tier = async (guild) => {
    await world.whop.webhooks.flush();
    await world.hearFromStripe();
    return (await world.api.of(guild).ok('GET', 'license')).tier;
  };
  world.grant = (seat) => world.api.ok('POST', '/v1/seats', seat);
  world.reconcile = async () => {
    await world.api.ok('POST', '/v1/billing/reconciliations', {});
    await world.pass(0);
    await world.pass(60_000);
  };

  /** Follows a checkout link as far as Stripe's page, also for a second seat, and returns the open session. */
  world.openCheckout = async (guild, buyer, tier) => {
    const body = { user_id: buyer.id, tier };
    const { url } = await world.api.of(guild).ok('POST', 'license/checkout-links', body);
    let page = await visit(url);
    if (page.html.includes('Buy a second seat')) page = await page.click('Buy a second seat');
    return world.stripe.checkout.at(page.url);
  };
  world.subscribe = async (guild, buyer, tier, options = {}) => {
    const session = await world.openCheckout(guild, buyer, tier);
    world.stripe.checkout.complete(session, options);
    return world.stripe.subscriptions.all.get(session.subscription);
  };
  return world;
}

/** A browser's tab: it follows redirects, and clicks by label. */
export async function visit(url, method = 'GET') {
  const response = await fetch(url, { method });
  const html = await response.text();
  return {
    url: response.url,
    status: response.status,
    html,
    click(label) {
      const form = new RegExp(`action="([^"]+)"><button>${label}<`).exec(html);
      const link = new RegExp(`href="([^"]+)">${label}<`).exec(html);
      if (!form && !link) throw new Error(`Nothing says "${label}" on:\n${html}`);
      return form ? visit(form[1], 'POST') : visit(link[1].replaceAll('&amp;', '&'));
    },
  };
}

export function linkIn(message, label) {
  return message.controls.find((control) => control.label === label).url;
}
