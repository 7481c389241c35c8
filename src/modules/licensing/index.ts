export { billingNotConfigured, providerRefused, providerUnavailable } from './licensing.errors.js';
export { LicensingModule } from './licensing.module.js';
export {
  isStripeOutage,
  StripeAccount,
  stripeIdOf,
  type StripeMode,
  stripeModeOf,
} from './stripe/stripe-account.js';
export { stripeEventReceived } from './stripe/stripe-webhooks.js';
export { isWhiteLabelled } from './branding/branding.feature.js';
export { BrandingModule } from './branding/branding.module.js';
export { CheckoutClient } from './checkout/checkout.client.js';
export { StoreFailuresService } from './checkout/store-failures.service.js';
export { BillingLinks } from './checkout/billing-links.js';
export { Offers } from './offers.js';
export { NEEDED_EVENTS } from './stripe/event-types.js';
