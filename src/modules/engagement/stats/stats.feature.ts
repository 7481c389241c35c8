import { defineFeature, setting } from '../../../platform/index.js';

export const statsFeature = defineFeature({
  id: 'stats',
  title: 'Statistics',
  description: 'Members, joins, leaves and messages by day.',
  tier: 'starter',
  settings: { enabled: setting.enabled() },
});
