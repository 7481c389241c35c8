import { defineFeature, definePanel, setting } from '../../../platform/index.js';

export const shopFeature = defineFeature({
  id: 'shop',
  title: 'Shop',
  description: 'Items and roles that members buy with points, keep and redeem.',
  tier: 'starter',
  commandGroups: { shop: 'Run the shop' },
  settings: {
    enabled: setting.enabled(),
    notice_channel_id: setting.channel({
      title: 'Notice channel',
      description: 'Where redemptions and refunds are announced, if not where they were asked for.',
    }),
  },
});

export const shopPanel = definePanel({ kind: 'shop', title: "The shop's panel", isCosmetic: true });
export const redeemPanel = definePanel({ kind: 'redeem', title: 'The redeem panel' });
