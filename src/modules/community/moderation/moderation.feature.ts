import { z } from 'zod';
import { defineFeature, setting, text } from '../../../platform/index.js';
import { MAX_MUTE_SECONDS, MAX_THRESHOLD } from './limits.js';

const MAX_RULES = 20;

export const escalationRule = z.strictObject({
  threshold: z.int().min(1).max(MAX_THRESHOLD),
  action: z.enum(['mute', 'kick', 'ban']),
  /** A mute lasts an hour without it, and a ban for good. */
  duration_seconds: z.int().min(1).max(MAX_MUTE_SECONDS).nullable().default(null),
});
export type EscalationRule = z.infer<typeof escalationRule>;

const escalations = z
  .array(escalationRule)
  .max(MAX_RULES, `must have at most ${MAX_RULES} rules`)
  .refine(
    (rules) => new Set(rules.map(({ threshold }) => threshold)).size === rules.length,
    'must have one rule for each threshold',
  )
  .refine(
    (rules) => rules.every((rule) => rule.action !== 'kick' || rule.duration_seconds === null),
    'a kick takes no duration',
  )
  .default([]);

export const webAddress = text(500, 0).refine(
  (url) => url === '' || (/^https:\/\/[^\s<>][^\s<>.]*\.[^\s<>]+$/.test(url) && URL.canParse(url)),
  'must be an https:// address',
);

export const moderationFeature = defineFeature({
  id: 'moderation',
  title: 'Moderation',
  description: 'Warnings, mutes, kicks and bans with numbered cases, and channel locks.',
  tier: 'pro',
  settings: {
    enabled: setting.enabled(),
    log_channel_id: setting.channel({
      title: 'Log channel',
      description: 'Where every moderation action is posted.',
    }),
    dm_notify: setting.switch(true, {
      title: 'Tell the member',
      description: 'Send a direct message to whoever is warned, muted, kicked or banned.',
    }),
    appeal_url: setting.formatted('', webAddress, {
      title: 'Appeal link',
      description: 'Goes into those direct messages.',
    }),
    escalations: setting.structured(escalations, {
      title: 'Escalation',
      description: 'What happens when a member reaches a number of active warnings.',
    }),
    lockdown_channel_ids: setting.channels({
      title: 'Lockdown channels',
      description: 'The channels and categories that a lockdown locks. With none, all open ones.',
    }),
    retired_staff_role_id: setting.role({
      title: 'Retired staff role',
      description: 'Given to whoever leaves the staff.',
    }),
  },
  commandGroups: {
    moderation: 'Keep order in this server',
    'moderation ban': 'Ban someone',
    'moderation channel': 'Lock or slow a channel',
    'moderation lockdown': 'Lock many channels at once',
    'moderation case': 'Read and correct cases',
    'moderation note': "The staff's notes on members",
    modconfig: 'Set up moderation and the staff',
  },
});
