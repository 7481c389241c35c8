import { defineRefusal } from '../../../platform/index.js';

export const googleNotSetUp = defineRefusal(
  'google_not_set_up',
  'conflict',
  'Google Sheets is not set up',
);
export const googleUnavailable = defineRefusal(
  'google_unavailable',
  'unavailable',
  'Google is not answering',
);
export const googleQuota = defineRefusal(
  'google_quota',
  'rate_limited',
  "Google's quota is used up",
);
export const googleRefused = defineRefusal('google_refused', 'conflict', 'Google refused');
export const sheetMissing = defineRefusal('sheet_missing', 'conflict', 'No such spreadsheet');
export const sheetSuspended = defineRefusal(
  'sheet_suspended',
  'conflict',
  'The spreadsheet is suspended',
);
export const sheetNotShared = defineRefusal(
  'sheet_not_shared',
  'conflict',
  'The spreadsheet is not shared',
);
export const sheetNotProven = defineRefusal(
  'sheet_not_proven',
  'conflict',
  'Show that the spreadsheet is yours',
);
export const sheetTaken = defineRefusal('sheet_taken', 'conflict', 'That spreadsheet is in use');
export const sheetNotConnected = defineRefusal(
  'sheet_not_connected',
  'conflict',
  'No spreadsheet is connected',
);

export const FROM_GOOGLE = [
  googleNotSetUp,
  googleUnavailable,
  googleQuota,
  googleRefused,
  sheetMissing,
  sheetNotShared,
  sheetSuspended,
];
