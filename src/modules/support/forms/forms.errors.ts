import { defineRefusal } from '../../../platform/index.js';

export const formClosed = defineRefusal('form_closed', 'conflict', 'This form is closed');
export const submissionLimit = defineRefusal('submission_limit', 'conflict', 'No submissions left');
export const refillNotAllowed = defineRefusal(
  'refill_not_allowed',
  'conflict',
  'Answers cannot be changed',
);
export const formLimit = defineRefusal('form_limit', 'conflict', 'A limit on forms is reached');
