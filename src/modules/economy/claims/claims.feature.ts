import { defineFeature, definePanel, setting } from '../../../platform/index.js';

export const claimsFeature = defineFeature({
  id: 'claims',
  title: 'Claims',
  description: 'Points that members collect: daily, weekly by their best role, and for each role.',
  tier: 'starter',
  commandGroups: {
    claim: 'Collect your points',
    'economy rolepoints': 'Points that a role can claim',
  },
  settings: {
    enabled: setting.enabled(),
    daily_amount: setting.points('10.00', {
      title: 'Daily points',
      description: 'What a member can claim once a day. Zero turns the daily claim off.',
    }),
  },
});

export const claimPanel = definePanel({ kind: 'claims', title: 'The claim panel' });
