import { defineFeature, setting } from '../../../platform/index.js';

export const voiceQueueFeature = defineFeature({
  id: 'voice_queue',
  title: 'Voice queue',
  description: 'Members wait in voice, and the staff call them in one at a time.',
  tier: 'enterprise',
  settings: {
    enabled: setting.enabled(false),
    staff_role_ids: setting.roles({
      title: 'Staff roles',
      description: 'Who may work the queue, besides admins.',
    }),
    voice_channel_id: setting.voiceChannel({
      title: 'Support voice channel',
      description: 'Where a called member is moved when the caller is not in voice.',
    }),
    notify_channel_id: setting.channel({
      title: 'Notice channel',
      description: 'Where the staff are told that someone is waiting.',
    }),
    timeout_minutes: setting.integer(60, {
      title: 'Longest wait',
      description: 'After this many minutes a member loses their place.',
      min: 1,
      max: 1440,
    }),
  },
  commandGroups: { queue: 'Work the voice support queue' },
});
