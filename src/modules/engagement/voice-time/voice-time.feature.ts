import { defineFeature, setting } from '../../../platform/index.js';

export const voiceTimeFeature = defineFeature({
  id: 'voice',
  title: 'Voice time',
  description: 'Time spent in voice channels and streaming, by hour and day.',
  tier: 'starter',
  commandGroups: { voice: 'Time in voice channels' },
  settings: {
    enabled: setting.enabled(),
    count_afk: setting.switch(false, {
      title: 'Count the AFK channel',
      description: 'Whether time in the AFK channel is recorded.',
    }),
  },
});
