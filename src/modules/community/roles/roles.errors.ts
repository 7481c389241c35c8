import { defineRefusal } from '../../../platform/index.js';

export const roleHeld = defineRefusal('role_held', 'conflict', 'Nothing to add');
export const roleNotHeld = defineRefusal('role_not_held', 'conflict', 'Nothing to remove');
export const roleNotOpen = defineRefusal('role_not_open', 'forbidden', 'That role is not open');
export const membersUnknown = defineRefusal(
  'members_unknown',
  'conflict',
  'The members are not known',
);
export const changeRunning = defineRefusal('role_change_running', 'conflict', 'Already under way');
export const changeEnded = defineRefusal('role_change_ended', 'conflict', 'That has ended');
