import { defineFeature, setting } from '../../../platform/index.js';

export const MAX_WINDOW_MINUTES = 1440;

export const reactionPointsFeature = defineFeature({
  id: 'reactions',
  title: 'Reaction points',
  description: 'Points for reacting to fresh messages in chosen channels.',
  tier: 'starter',
  settings: {
    channel_ids: setting.channels({
      title: 'Channels',
      description: 'Where reactions earn, threads included. With none, this is off.',
    }),
    amount: setting.points('1.00', {
      title: 'Points for a reaction',
      description: 'Paid once for each member and message.',
    }),
    window_minutes: setting.integer(30, {
      title: 'Window',
      description: 'For how many minutes after it is sent a message pays.',
      min: 1,
      max: MAX_WINDOW_MINUTES,
    }),
  },
});
