import { defineFeature } from '../../platform/index.js';

export const adsFeature = defineFeature({
  id: 'ads',
  title: 'Ad network',
  description: "Advertisers' campaigns, shown by publishers' bots for a share of the price.",
  tier: 'none',
});
