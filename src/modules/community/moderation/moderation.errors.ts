import { defineRefusal } from '../../../platform/index.js';

export const protectedMember = defineRefusal('protected_member', 'forbidden', 'Not on this member');
export const actionUnderWay = defineRefusal('action_under_way', 'unavailable', 'One moment');
export const unconfirmed = defineRefusal('unconfirmed', 'unavailable', 'Discord did not confirm');
export const alreadyBanned = defineRefusal('already_banned', 'conflict', 'Already banned');
export const notBanned = defineRefusal('not_banned', 'conflict', 'Not banned');
export const notMuted = defineRefusal('not_muted', 'conflict', 'Not muted');
export const caseNotActive = defineRefusal('case_not_active', 'conflict', 'That case has ended');
export const notLocked = defineRefusal('not_locked', 'conflict', 'Not locked');
export const heldByLockdown = defineRefusal('held_by_lockdown', 'conflict', 'A lockdown is on');
export const tooManyNotes = defineRefusal('too_many_notes', 'conflict', 'Too many notes');
export const staffRolesMissing = defineRefusal(
  'staff_roles_missing',
  'conflict',
  'Set the staff roles first',
);
export const notStaff = defineRefusal('not_staff', 'conflict', 'Not on the staff');
