import { defineRefusal } from '../../../platform/index.js';

export const insufficientFunds = defineRefusal(
  'insufficient_funds',
  'conflict',
  'Not enough points',
);
export const balanceLimit = defineRefusal(
  'balance_limit',
  'conflict',
  'That balance would be too large',
);
export const alreadyReversed = defineRefusal('already_reversed', 'conflict', 'Already reversed');
export const notReversible = defineRefusal('not_reversible', 'conflict', 'This cannot be reversed');
