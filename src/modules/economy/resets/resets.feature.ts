import { defineFeature, setting } from '../../../platform/index.js';

export const RESET_MONTHS = { min: 1, max: 12 };

export const resetsFeature = defineFeature({
  id: 'economy',
  title: 'Resets',
  description: 'Empties every wallet, by hand or every few months.',
  tier: 'starter',
  commandGroups: { economy: 'Resets, claims and reaction points' },
  settings: {
    auto_reset: setting.switch(false, {
      title: 'Automatic reset',
      description: 'Whether every wallet is emptied at the interval.',
    }),
    reset_interval_months: setting.integer(1, {
      title: 'Reset interval',
      description: 'Months from the last reset, or from switching this on, to the next.',
      ...RESET_MONTHS,
    }),
  },
});
