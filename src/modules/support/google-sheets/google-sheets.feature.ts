import { defineFeature, setting } from '../../../platform/index.js';

export const googleSheetsFeature = defineFeature({
  id: 'sheets',
  title: 'Google Sheets',
  description: 'Copies form submissions and voucher purchases into a spreadsheet.',
  tier: 'starter',
  settings: { enabled: setting.enabled() },
  commandGroups: { sheets: 'Copy answers and purchases into Google Sheets' },
});
