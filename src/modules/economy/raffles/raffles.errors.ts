import { defineRefusal } from '../../../platform/index.js';

export const raffleClosed = defineRefusal('raffle_closed', 'conflict', 'This raffle is closed');
export const alreadyEntered = defineRefusal('already_entered', 'conflict', 'Already entered');
export const notDrawn = defineRefusal('not_drawn', 'conflict', 'Not drawn');
export const followRequired = defineRefusal('follow_required', 'conflict', 'A follow is needed');
export const followsUnavailable = defineRefusal(
  'follows_unavailable',
  'unprocessable',
  'Follows cannot be checked',
);
