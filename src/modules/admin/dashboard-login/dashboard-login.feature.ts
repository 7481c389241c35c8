import { defineFeature } from '../../../platform/index.js';

export const dashboardLoginFeature = defineFeature({
  id: 'dashboard',
  title: 'Dashboard',
  description: 'Signing in with Discord, and the servers that a person may manage.',
  tier: 'none',
});
