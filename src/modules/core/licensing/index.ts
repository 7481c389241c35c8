export { billingNotConfigured, providerRefused, providerUnavailable } from './licensing.errors.js';
export { LicensingModule } from './licensing.module.js';
export {
  isStripeOutage,
  StripeClient,
  stripeIdOf,
  type StripeMode,
  stripeModeOf,
} from './stripe/stripe.client.js';
export { stripeEventReceived } from './stripe/stripe-webhooks.service.js';
export { CheckoutClient } from './checkout/checkout.client.js';
export { StoreFailuresService } from './checkout/store-failures.service.js';
export { BillingLinksService } from './checkout/billing-links.service.js';
export { OffersService } from './offers.service.js';
export { NEEDED_EVENTS } from './stripe/event-types.js';
export { licenseChanged, type TierChange } from './licenses.service.js';
export { isStandingRefund } from './stripe/reversals.js';
