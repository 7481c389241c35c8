import { defineRefusal } from '../../platform/index.js';

export const notEnoughCredit = defineRefusal('not_enough_credit', 'conflict', 'Not enough credit');
export const payoutNotPossible = defineRefusal(
  'payout_not_possible',
  'conflict',
  'This payout cannot be sent',
);
export const nothingToRelease = defineRefusal(
  'nothing_to_release',
  'conflict',
  'There is nothing to release',
);
export const alreadyConnected = defineRefusal(
  'already_connected',
  'conflict',
  'A Stripe account is already connected',
);
