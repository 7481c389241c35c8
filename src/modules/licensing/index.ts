export { billingNotConfigured, providerUnavailable } from './licensing.errors.js';
export { LicensingModule } from './licensing.module.js';
export { isStripeOutage, StripeAccount, stripeIdOf } from './stripe/stripe-account.js';
export { stripeEventReceived } from './stripe/stripe-webhooks.js';
