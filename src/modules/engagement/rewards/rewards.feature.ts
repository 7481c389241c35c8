import { defineFeature, setting } from '../../../platform/index.js';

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
    announcement_embed: setting.embed({
      title: 'Announcement embed',
      description: 'Your own wording and look for the announcement.',
    }),
    leaderboard_channel_id: setting.channel({
      title: 'Leaderboard channel',
      description: 'Where a leaderboard that keeps itself current is posted.',
    }),
    high_voltage_role_id: setting.role({
      title: 'High Voltage role',
      description: 'Held by whoever would win if the cycle ended now.',
    }),
    champion_role_id: setting.role({
      title: 'Champion role',
      description: 'Held by the highest member who has no ignored role.',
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
