import { DAY, HOUR, SECOND } from '../../../platform/index.js';

/** Leaves room for the moderator's name and a reference in the audit log's 512 characters. */
export const MAX_REASON = 400;
export const MAX_NOTE = 1000;
export const MAX_NOTES = 100;
export const MAX_MUTE_MS = 28 * DAY;
export const MAX_MUTE_SECONDS = MAX_MUTE_MS / SECOND;
export const MAX_BAN_MS = 3650 * DAY;
export const MAX_DELETE_DAYS = 7;
export const MAX_SLOWMODE_SECONDS = 21_600;
export const MAX_CLEARED = 100;
export const MAX_THRESHOLD = 100;
export const MAX_ANNOUNCEMENT = 4000;
export const DEFAULT_MUTE_MS = HOUR;
