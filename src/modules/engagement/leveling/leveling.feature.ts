import { z } from 'zod';
import {
  defineFeature,
  id,
  pointsText,
  setting,
  type SettingsOf,
  text,
} from '../../../platform/index.js';
import { Curve, PRESETS, TOP_LEVEL } from './curves.js';

const coefficient = z.number().min(0).max(100_000).default(0);
const customCurve = z
  .strictObject({
    cubic: coefficient.refine((value) => value <= 1000, 'must be at most 1000'),
    quadratic: coefficient,
    linear: coefficient,
    constant: coefficient,
  })
  .refine(
    ({ cubic, quadratic, linear }) => cubic + quadratic + linear >= 1,
    'cubic, quadratic and linear must add up to at least 1',
  );

export const bonusSchema = z.strictObject({
  target: z.enum(['role', 'channel']),
  id,
  mode: z.enum(['multiply', 'add']).default('multiply'),
  value: z.number().min(0).max(1000),
});

export const rewardSchema = z.strictObject({
  level: z.int().min(1).max(TOP_LEVEL),
  role_id: id.nullable().default(null),
  points: pointsText.default('0'),
});

const announcement = z
  .strictObject({
    text: text(1000).optional(),
    embed: z
      .strictObject({
        title: text(200).optional(),
        description: text(1000),
        color: z
          .string()
          .regex(/^#[0-9a-f]{6}$/i)
          .optional(),
        picture: z.enum(['none', 'member', 'server']).optional(),
      })
      .optional(),
  })
  .refine(({ text, embed }) => text?.trim() ?? embed, 'needs a text or an embed');

export type Bonus = z.infer<typeof bonusSchema>;
export type Reward = z.infer<typeof rewardSchema>;
export type Announcement = z.infer<typeof announcement>;

const xp = { min: 0, max: 10_000 };

export const levelingFeature = defineFeature({
  id: 'leveling',
  title: 'Leveling',
  description: 'XP that lasts, with levels, level roles and rank cards.',
  tier: 'starter',
  commandGroups: {
    xp: 'Manage XP and levels',
    'xp multiplier': 'XP bonuses by role and channel',
    'xp reward': 'Roles and points for reaching levels',
  },
  settings: {
    enabled: setting.enabled(false),
    curve: setting.choice('mee6', [...PRESETS, 'custom'], {
      title: 'Curve',
      description: 'How much XP each level takes.',
    }),
    custom_curve: setting.structured(customCurve.prefault({ quadratic: 100 }), {
      title: 'Custom curve',
      description: 'Total XP for level n: cubic·n³ + quadratic·n² + linear·n + constant.',
    }),
    max_level: setting.integer(TOP_LEVEL, {
      title: 'Highest level',
      description: 'XP goes on counting past it.',
      min: 1,
      max: TOP_LEVEL,
    }),
    level_source: setting.choice('xp', ['xp', 'points'], {
      title: 'Levels follow',
      description: 'XP, or the points balance.',
    }),
    min_xp: setting.integer(15, {
      title: 'Least message XP',
      description: 'The low end of what a message earns.',
      ...xp,
    }),
    max_xp: setting.integer(25, {
      title: 'Most message XP',
      description: 'The high end of what a message earns.',
      ...xp,
    }),
    cooldown_messages: setting.integer(1, {
      title: 'Messages a cooldown',
      description: 'How many messages earn in each cooldown.',
      min: 1,
      max: 100,
    }),
    cooldown_seconds: setting.integer(60, {
      title: 'Cooldown',
      description: 'Its length in seconds. One reaction earns in it too.',
      min: 0,
      max: 86_400,
    }),
    reaction_xp: setting.integer(2, {
      title: 'Reaction XP',
      description: "What a reaction to someone else's message earns.",
      ...xp,
    }),
    voice_xp: setting.integer(5, {
      title: 'Voice XP',
      description: 'What a minute in voice earns, unmuted and in company.',
      ...xp,
    }),
    points_per_message: setting.points('0.00', {
      title: 'Points a message',
      description: 'Paid for each message that earns XP.',
    }),
    no_xp_role_ids: setting.roles({
      title: 'No-XP roles',
      description: 'Their holders earn no XP.',
    }),
    no_xp_channel_ids: setting.channels({
      title: 'No-XP channels',
      description: 'Channels and categories that earn no XP.',
    }),
    bonuses: setting.structured(z.array(bonusSchema).max(100).default([]), {
      title: 'Bonuses',
      description: 'By role and channel. /xp multiplier edits them.',
    }),
    bonus_stacking: setting.choice('highest', ['highest', 'stacked'], {
      title: 'Several bonuses',
      description: 'Whether the best applies, or all.',
    }),
    rewards: setting.structured(z.array(rewardSchema).max(200).default([]), {
      title: 'Level rewards',
      description: 'Roles and points. /xp reward edits them.',
    }),
    stack_roles: setting.switch(true, {
      title: 'Stack level roles',
      description: 'If off, a new level role replaces the last.',
    }),
    restore_roles: setting.switch(true, {
      title: 'Restore roles',
      description: 'Whether a member who rejoins gets their level roles back.',
    }),
    announce: setting.switch(true, {
      title: 'Announce level-ups',
      description: 'Whether a message is posted.',
    }),
    announce_channel_id: setting.channel({
      title: 'Level-up channel',
      description: 'Without one, or if it fails, where the member was.',
    }),
    announcements: setting.structured(
      z
        .array(announcement)
        .min(1)
        .max(20)
        .default([{ text: '{mention} has reached **level {level}**!' }]),
      {
        title: 'Level-up messages',
        description:
          'One is picked at random. Placeholders: {mention} {name} {username} {id} {joined} {created} {server} {server_id} {level} {xp} {rank}',
      },
    ),
    announce_aloud: setting.switch(false, {
      title: 'Read level-ups aloud',
      description: 'By text-to-speech. The bot needs Send TTS Messages.',
    }),
    announce_delete_seconds: setting.integer(0, {
      title: 'Delete level-ups after',
      description: 'In seconds. With 0, they stay.',
      min: 0,
      max: 86_400,
    }),
    log_channel_id: setting.channel({
      title: 'XP log channel',
      description: "Where admins' changes to XP are logged.",
    }),
  },
});

export type LevelingSettings = SettingsOf<typeof levelingFeature>;

export function curveOf({
  curve,
  custom_curve: custom,
  max_level: topLevel,
}: LevelingSettings): Curve {
  return Curve.of(curve === 'custom' ? custom : curve, topLevel);
}
