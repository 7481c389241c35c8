import { defineFeature, setting } from '../../platform/index.js';

export const rewardsFeature = defineFeature({
  id: 'rewards',
  title: 'Rewards',
  description: "Pays each cycle's winners, hands out their roles and announces them.",
  tier: 'starter',
  commandGroups: { rewards: 'Pay and manage rewards' },
  settings: {
    enabled: setting.enabled(),
    automatic: setting.switch(true, {
      title: 'Automatic rewards',
      description: 'Whether a cycle that ends by itself is paid. If not, it rolls over unpaid.',
    }),
    announcement_channel_id: setting.channel({
      title: 'Announcement channel',
      description: "Where winners are announced. Without one, the server's system channel.",
    }),
    first_place_role_id: setting.role({
      title: 'First place role',
      description: "Held by the last cycle's winner.",
    }),
    second_place_role_id: setting.role({
      title: 'Second place role',
      description: "Held by the last cycle's second.",
    }),
    third_place_role_id: setting.role({
      title: 'Third place role',
      description: "Held by the last cycle's third.",
    }),
  },
});
