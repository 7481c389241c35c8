import type { Clock, Environment } from '../platform/index.js';
import { MONTHLY_AND_YEARLY_PRICES, StripeStandIn } from './stripe/stand-in.js';
import { WhopStandIn } from './whop/stand-in.js';

const LOOPBACK_URL = /^https?:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/|$)/;

/** The sandbox's stores. One that the operator has pointed at their own loopback server is left so. */
export class SandboxBilling {
  private constructor(
    readonly stripe: StripeStandIn,
    readonly whop: WhopStandIn,
    private readonly given: Environment,
  ) {}

  static async open(clock: Clock, given: Environment): Promise<SandboxBilling> {
    return new SandboxBilling(
      await StripeStandIn.start(clock),
      await WhopStandIn.start(clock),
      given,
    );
  }

  get usesOwnStripe(): boolean {
    return LOOPBACK_URL.test(this.given.STRIPE_API_URL ?? '');
  }

  get overrides(): Environment {
    const usesOwnWhop = LOOPBACK_URL.test(this.given.WHOP_API_URL ?? '');
    // The stand-ins are no billing that the operator has set up, so they lock nothing.
    const isSetUp =
      this.usesOwnStripe || usesOwnWhop || this.given.STRIPE_SECRET_KEY || this.given.WHOP_API_KEY;
    return {
      GALVAN_DEFAULT_TIER: this.given.GALVAN_DEFAULT_TIER || (isSetUp ? 'starter' : 'enterprise'),
      ...(!this.usesOwnStripe && { ...this.stripe.environment, ...MONTHLY_AND_YEARLY_PRICES }),
      ...(!usesOwnWhop && this.whop.environment),
    };
  }

  sendWebhooksTo(url: string): void {
    this.stripe.sendWebhooksTo(url);
    this.whop.sendWebhooksTo(url);
  }

  async close(): Promise<void> {
    await this.stripe.stop();
    await this.whop.stop();
  }
}
