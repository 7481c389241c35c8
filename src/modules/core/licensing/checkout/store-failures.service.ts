import { Injectable } from '@nestjs/common';
import Stripe from 'stripe';
import { FaultsService, isServiceOutage, ServiceFailure } from '../../../../platform/index.js';
import { providerRefused, providerUnavailable } from '../licensing.errors.js';
import { isStripeOutage } from '../stripe/stripe.client.js';

/** Turns a store's failure into words for the buyer, and tells the operator the cause. */
@Injectable()
export class StoreFailuresService {
  constructor(private readonly faults: FaultsService) {}

  /** `purpose` ends the sentence "Stripe would not …", such as `open the checkout`. */
  async explained<T>(purpose: string, call: () => Promise<T>): Promise<T> {
    try {
      return await call();
    } catch (error) {
      const isStripe = error instanceof Stripe.errors.StripeError;
      if (!isStripe && !(error instanceof ServiceFailure)) throw error;
      const store = isStripe ? 'Stripe' : 'Whop';
      if (isStripeOutage(error) || isServiceOutage(error)) {
        throw providerUnavailable(
          `${store} is not answering. Nothing was charged. Try again in a minute.`,
        );
      }
      const reference = this.faults.report(error, `asking ${store} to ${purpose}`);
      throw providerRefused(
        `${store} would not ${purpose}, and nothing was charged. The bot's operator has to put this right: contact them, and quote the reference ${reference}.`,
      );
    }
  }
}
