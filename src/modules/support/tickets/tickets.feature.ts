import { defineFeature, setting } from '../../../platform/index.js';

export const MAX_OPEN = 25;
export const MAX_INACTIVITY_HOURS = 2160;

export const ticketsFeature = defineFeature({
  id: 'tickets',
  title: 'Tickets',
  description: 'Private support channels, with transcripts and ratings.',
  tier: 'enterprise',
  settings: {
    enabled: setting.enabled(),
    staff_role_ids: setting.roles({
      title: 'Staff roles',
      description: 'They see and work the tickets of every category.',
    }),
    discord_category_id: setting.category({
      title: 'Discord category',
      description: 'Where the channels of tickets are made.',
    }),
    panel_channel_id: setting.channel({
      title: 'Panel channel',
      description: 'Where /postpanel puts the panel.',
    }),
    log_channel_id: setting.channel({
      title: 'Log channel',
      description: 'Where each change and rating is posted.',
    }),
    transcript_channel_id: setting.channel({
      title: 'Transcript channel',
      description: 'Where the transcript of a closed ticket is posted.',
    }),
    allow_member_close: setting.switch(true, {
      title: 'Members may close',
      description: 'Lets whoever opened a ticket close it.',
    }),
    keep_transcripts: setting.switch(true, {
      title: 'Keep transcripts',
      description: 'Without this, the messages of a closed ticket go with its channel.',
    }),
    ask_rating: setting.switch(true, {
      title: 'Ask for a rating',
      description: 'Asks for one to five stars when a ticket closes.',
    }),
    max_open_per_member: setting.integer(3, {
      title: 'Open tickets for a member',
      description: 'Across all categories.',
      min: 1,
      max: MAX_OPEN,
    }),
    max_opened_per_day: setting.integer(5, {
      title: 'Tickets that a member may open in 24 hours',
      description: 'Closed ones count too. 0 is no limit.',
      min: 0,
      max: 100,
    }),
    inactivity_hours: setting.integer(72, {
      title: 'Hours of silence',
      description:
        'Then the staff are reminded if they owe an answer. If not, the ticket is warned and closes a day later. 0 is never.',
      min: 0,
      max: MAX_INACTIVITY_HOURS,
    }),
  },
  commandGroups: { tickets: "Look through this server's tickets" },
});
