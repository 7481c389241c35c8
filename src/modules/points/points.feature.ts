import { defineFeature, setting } from '../../platform/index.js';

export const pointsFeature = defineFeature({
  id: 'points',
  title: 'Points',
  description: "The server's currency: wallets, transfers and the rich list.",
  tier: 'starter',
  commandGroups: { points: 'Your wallet' },
  settings: { enabled: setting.enabled() },
});
