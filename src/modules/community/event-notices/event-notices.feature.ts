import { defineFeature, setting } from '../../../platform/index.js';

export const eventNoticesFeature = defineFeature({
  id: 'scheduled_events',
  title: 'Event notices',
  description: "Notices for Discord's scheduled events.",
  tier: 'starter',
  settings: {
    enabled: setting.enabled(),
    channel_id: setting.channel({
      title: 'Notice channel',
      description: 'Where notices are posted.',
    }),
    announce_new: setting.switch(true, {
      title: 'Announce new events',
      description: 'Post a notice when an event is created.',
    }),
    announce_start: setting.switch(true, {
      title: 'Announce starts',
      description: 'Post a notice when an event starts.',
    }),
  },
});
