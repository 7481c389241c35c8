import { defineRefusal } from '../../../platform/index.js';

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
export const providerRefused = defineRefusal(
  'provider_refused',
  'conflict',
  'The payment provider refused',
);
export const invalidSignature = defineRefusal(
  'invalid_signature',
  'invalid',
  'The signature is not valid',
);
export const notOnSale = defineRefusal('not_on_sale', 'conflict', 'That is not on sale');
export const paymentNeeded = defineRefusal('payment_needed', 'conflict', 'A payment is needed');
export const trialUsed = defineRefusal('trial_used', 'conflict', 'The server has had a trial');
export const seatNotFound = defineRefusal('seat_not_found', 'not_found', 'No such seat');
export const noFreeSeat = defineRefusal('no_free_seat', 'conflict', 'No free seat');
export const seatInUse = defineRefusal('seat_in_use', 'conflict', 'The seat is in use');
export const seatLapsed = defineRefusal('seat_lapsed', 'conflict', 'The seat has lapsed');
export const seatPinned = defineRefusal('seat_pinned', 'conflict', 'The seat cannot move');
export const seatHasHolder = defineRefusal('seat_has_holder', 'conflict', 'The seat has a holder');
export const wrongProvider = defineRefusal(
  'wrong_provider',
  'conflict',
  "The seat's provider does not offer this",
);
