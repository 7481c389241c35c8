import { Injectable } from '@nestjs/common';
import Stripe from 'stripe';
import { z } from 'zod';
import { choiceVariable, Config, PoliciesService, policyLine } from '../../../../platform/index.js';
import { StripeClient } from '../stripe/stripe.client.js';
import { StoreFailuresService } from './store-failures.service.js';

type Params = Stripe.Checkout.SessionCreateParams;

function switchVariable(standard: 'true' | 'false') {
  return choiceVariable(['true', 'false'])
    .default(standard)
    .transform((given) => given === 'true');
}

const variables = z.object({
  STRIPE_MANAGED_PAYMENTS: switchVariable('false'),
  STRIPE_AUTOMATIC_TAX: switchVariable('false'),
  STRIPE_TAX_IDS: switchVariable('false'),
  STRIPE_PROMOTION_CODES: switchVariable('true'),
});

/** The one way to open a session of Stripe's Checkout, with the operator's settings applied. */
@Injectable()
export class CheckoutClient {
  private readonly given: z.infer<typeof variables>;

  constructor(
    private readonly stripe: StripeClient,
    private readonly failures: StoreFailuresService,
    private readonly policies: PoliciesService,
    config: Config,
  ) {
    this.given = config.read(variables);
  }

  /** Refuses with `providerUnavailable` or `providerRefused`. A deleted customer is left out. */
  open(order: Params, idempotencyKey?: string): Promise<Stripe.Checkout.Session> {
    return this.failures.explained('open the checkout', async () => {
      try {
        return await this.create(order, idempotencyKey);
      } catch (error) {
        const { customer, ...withoutCustomer } = order;
        if (!customer || !isMissingCustomer(error)) throw error;
        return this.create(withoutCustomer, idempotencyKey && `${idempotencyKey}-new-customer`);
      }
    });
  }

  private create(order: Params, idempotencyKey: string | undefined) {
    const isSeat = order.mode === 'subscription';
    // Always stated, since some accounts have it on by default. It excludes Connect's transfers,
    // which ad credit funds.
    const isManaged = isSeat && this.given.STRIPE_MANAGED_PAYMENTS;
    const params: Params = {
      managed_payments: { enabled: isManaged },
      ...(isSeat && this.given.STRIPE_PROMOTION_CODES && { allow_promotion_codes: true }),
      // With Managed Payments, Stripe is the seller and sees to tax and terms itself.
      ...(!isManaged && { ...this.taxParams(order), ...this.policyParams() }),
      ...order,
    };
    const { sessions } = this.stripe.requireClient().v1.checkout;
    return sessions.create(params, idempotencyKey ? { idempotencyKey } : {});
  }

  private policyParams(): Params {
    const { named, links } = this.policies;
    return named.length > 0 ? { custom_text: { submit: { message: policyLine(links) } } } : {};
  }

  private taxParams({ customer }: Params): Params {
    const { STRIPE_AUTOMATIC_TAX: addsTax, STRIPE_TAX_IDS: asksForTaxId } = this.given;
    if (!addsTax && !asksForTaxId) return {};
    return {
      ...(addsTax && { automatic_tax: { enabled: true } }),
      ...(asksForTaxId && { tax_id_collection: { enabled: true } }),
      // Stripe refuses both for a known customer, unless it may save what they type.
      ...(customer && { customer_update: { address: 'auto', name: 'auto' } }),
    };
  }
}

function isMissingCustomer(error: unknown): boolean {
  return (
    error instanceof Stripe.errors.StripeInvalidRequestError &&
    (error.param === 'customer' || /no such customer/i.test(error.message))
  );
}
