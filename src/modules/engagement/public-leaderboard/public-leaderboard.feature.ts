import { defineFeature, setting } from '../../../platform/index.js';

export const publicLeaderboardFeature = defineFeature({
  id: 'leaderboard',
  title: 'Public leaderboard',
  description: 'A web page of the top members, which anyone with its address can open.',
  tier: 'starter',
  settings: {
    enabled: setting.switch(false, {
      title: 'Enabled',
      description: 'Shows names, avatars and scores to anyone. Members who opted out are left off.',
    }),
    show_voltage: setting.switch(true, {
      title: 'Show voltage',
      description: "The open cycle's top 100.",
    }),
    show_levels: setting.switch(true, {
      title: 'Show levels',
      description: 'The top 100 of all time, where leveling is on.',
    }),
  },
});
