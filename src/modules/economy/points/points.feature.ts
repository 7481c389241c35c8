import { defineFeature, setting } from '../../../platform/index.js';

export const pointsFeature = defineFeature({
  id: 'points',
  title: 'Points',
  description: "The server's currency: wallets, transfers and the rich list.",
  tier: 'starter',
  commandGroups: { points: 'Your wallet' },
  settings: {
    enabled: setting.enabled(),
    audit_channel_id: setting.channel({
      title: 'Audit channel',
      description: 'Where every movement of points, and every voltage ban, is logged.',
    }),
    rich_embed: setting.embed({
      title: 'Rich list embed',
      description: 'Your own wording and look for the rich list.',
    }),
  },
});
