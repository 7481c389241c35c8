import type { Clock, Environment } from '../../platform/index.js';
import { AccountSetup } from './account-setup.js';
import { Account, type Mode } from './account.js';
import { Checkout } from './checkout.js';
import { ConnectedAccounts } from './connected-accounts.js';
import { eventRoutes } from './events.js';
import { FraudWarnings } from './fraud-warnings.js';
import { checkoutPages, portalPages } from './hosted-pages.js';
import { OneOffOrders } from './one-off-orders.js';
import { Payments } from './payments.js';
import { PlanChanges } from './plan-changes.js';
import { priceRoutes } from './prices.js';
import { Subscriptions } from './subscriptions.js';
import { Transfers } from './transfers.js';

/** The variables that put the stand-in's prices on sale. */
export const PRICE_VARIABLES: Environment = {
  STRIPE_PRICE_STARTER: 'price_starter',
  STRIPE_PRICE_PRO: 'price_pro',
  STRIPE_PRICE_ENTERPRISE: 'price_enterprise',
};

export const MONTHLY_AND_YEARLY_PRICES: Environment = {
  STRIPE_PRICE_STARTER: 'price_starter,price_starter_yearly',
  STRIPE_PRICE_PRO: 'price_pro,price_pro_yearly',
  STRIPE_PRICE_ENTERPRISE: 'price_enterprise,price_enterprise_yearly',
};

/**
 * Stripe on loopback, for the real SDK to talk to. Its objects hold the fields that matter here,
 * under the SDK's own types. A further part adds its routes with `api.on`.
 */
export class StripeStandIn extends Account {
  readonly setup = new AccountSetup(this);
  readonly payments = new Payments(this);
  readonly checkout = new Checkout(this);
  readonly oneOffOrders = new OneOffOrders(this.checkout, this.payments, this);
  readonly fraudWarnings = new FraudWarnings(this);
  readonly connected = new ConnectedAccounts(this);
  readonly transfers = new Transfers(this, this.connected);
  readonly subscriptions = new Subscriptions(this, this.checkout, this.payments);
  readonly planChanges = new PlanChanges(this, this.subscriptions);

  static async start(clock: Clock, mode: Mode = 'test'): Promise<StripeStandIn> {
    const stripe = new StripeStandIn(clock, mode);
    eventRoutes(stripe);
    priceRoutes(stripe);
    checkoutPages(stripe, stripe.checkout);
    portalPages(stripe, stripe.subscriptions);
    await stripe.server.listen();
    return stripe;
  }

  /** The variables that point Galvan here. */
  get environment(): Environment {
    return {
      STRIPE_API_URL: this.server.url,
      STRIPE_SECRET_KEY: this.secretKey,
      STRIPE_WEBHOOK_SECRET: this.webhookSecret,
    };
  }

  sendWebhooksTo(galvanUrl: string): void {
    this.webhooks.endpoint = `${galvanUrl}/v1/billing/stripe/webhook`;
  }

  async stop(): Promise<void> {
    await this.webhooks.flush();
    await this.server.close();
  }
}
