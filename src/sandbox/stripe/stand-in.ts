import type { Clock, Environment } from '../../platform/index.js';
import { Account } from './account.js';
import { Checkout } from './checkout.js';
import { OneOffOrders } from './one-off-orders.js';
import { Payments } from './payments.js';
import { Transfers } from './transfers.js';

/**
 * Stripe on loopback, for the real SDK to talk to. Its objects hold the fields that matter here,
 * under the SDK's own types. A further part adds its routes with `api.on`.
 */
export class StripeStandIn extends Account {
  readonly payments = new Payments(this);
  readonly checkout = new Checkout(this);
  readonly oneOffOrders = new OneOffOrders(this.checkout, this.payments);
  readonly transfers = new Transfers(this);

  static async start(clock: Clock): Promise<StripeStandIn> {
    const stripe = new StripeStandIn(clock);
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
