import { defineRefusal } from '../../platform/index.js';

export const billingNotConfigured = defineRefusal(
  'billing_not_configured',
  'conflict',
  'Payments are not set up',
);
export const providerUnavailable = defineRefusal(
  'provider_unavailable',
  'unavailable',
  'The payment provider is not answering',
);
export const invalidSignature = defineRefusal(
  'invalid_signature',
  'invalid',
  'The signature is not valid',
);
