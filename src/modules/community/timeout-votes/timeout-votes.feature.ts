import { defineFeature, definePanel, defineRefusal, setting } from '../../../platform/index.js';

export const timeoutVotesFeature = defineFeature({
  id: 'votetimeout',
  title: 'Timeout votes',
  description: 'Members vote one of their own into a timeout role, which a lucky roll escapes.',
  tier: 'starter',
  commandGroups: { votetimeout: 'Vote a member into timeout, or roll to escape it' },
  settings: {
    enabled: setting.enabled(false),
    role_id: setting.role({
      title: 'Timeout role',
      description: 'What a member who is voted out wears. Its permissions are yours to set.',
    }),
    votes_needed: setting.integer(3, {
      title: 'Votes needed',
      description: 'The fewest votes in favour. They must also outnumber those against.',
      min: 1,
      max: 100,
    }),
    timeout_minutes: setting.integer(15, {
      title: 'Length',
      description: 'For how many minutes the role is worn.',
      min: 1,
      max: 1440,
    }),
    grace_hours: setting.integer(24, {
      title: 'Grace',
      description: 'For how many hours after a timeout its member is safe from votes.',
      min: 0,
      max: 168,
    }),
  },
});

export const votePanel = definePanel({ kind: 'timeout_vote', title: 'A timeout vote' });

export const noTimeoutRole = defineRefusal('no_timeout_role', 'conflict', 'No timeout role is set');
export const voteRefused = defineRefusal('vote_refused', 'conflict', 'That vote cannot be held');
export const notInTimeout = defineRefusal('not_in_timeout', 'conflict', 'Not in timeout');
export const rollTooSoon = defineRefusal('roll_too_soon', 'conflict', 'Not yet');
