import { defineFeature } from '../../../platform/index.js';

export const licensingFeature = defineFeature({
  id: 'licensing',
  title: 'Premium',
  description: "The server's tier, and the seats that give it.",
  tier: 'none',
  commandGroups: { premium: "This server's tier, and your seats" },
});
