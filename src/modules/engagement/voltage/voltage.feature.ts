import { z } from 'zod';
import { defineFeature, setting, type SettingsOf } from '../../../platform/index.js';
import { WEEKDAYS } from './schedule.js';

const timeOfDay = z
  .string()
  .regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'must be a time from 00:00 to 23:59');
const worth = { min: 0, max: 1000 };
const factor = { min: 1, max: 10 };

export const voltageFeature = defineFeature({
  id: 'voltage',
  title: 'Voltage',
  description: "The activity score that decides each week's winners.",
  tier: 'starter',
  commandGroups: { voltage: "This week's activity score" },
  settings: {
    enabled: setting.enabled(),
    tracked_channel_ids: setting.channels({
      title: 'Tracked channels',
      description: 'Channels and categories where messages and reactions earn. None means all.',
    }),
    tracked_voice_channel_ids: setting.channels({
      title: 'Tracked voice channels',
      description: 'Channels and categories where voice earns. None means as for tracked channels.',
    }),
    message_voltage: setting.integer(10, {
      title: 'Message',
      description: 'What a message earns.',
      ...worth,
    }),
    reaction_voltage: setting.integer(2, {
      title: 'Reaction',
      description: 'What a reaction earns.',
      ...worth,
    }),
    voice_minute_voltage: setting.integer(5, {
      title: 'Voice minute',
      description: 'What a minute in voice earns.',
      ...worth,
    }),
    cooldown_seconds: setting.integer(5, {
      title: 'Cooldown',
      description: 'Seconds between two messages, or two reactions, that earn.',
      min: 0,
      max: 3600,
    }),
    in_voice_multiplier: setting.number(2, {
      title: 'In-voice multiplier',
      description: 'For messages and reactions of someone who is in voice.',
      ...factor,
    }),
    booster_multiplier: setting.number(1.5, {
      title: 'Booster multiplier',
      description: 'For everything that a server booster earns.',
      ...factor,
    }),
    afk_earns: setting.switch(false, {
      title: 'AFK channel earns',
      description: 'Whether time in the AFK channel earns.',
    }),
    muted_earns: setting.switch(false, {
      title: 'Muted members earn',
      description: 'Whether muted time in voice earns.',
    }),
    deafened_earns: setting.switch(false, {
      title: 'Deafened members earn',
      description: 'Whether deafened time in voice earns.',
    }),
    alone_earns: setting.switch(false, {
      title: 'Alone in voice earns',
      description: 'Whether time with no other person earns.',
    }),
    ignored_role_ids: setting.roles({
      title: 'Ignored roles',
      description: 'Their holders never get the champion role. Meant for staff.',
    }),
    ignored_roles_earn: setting.switch(true, {
      title: 'Ignored roles earn',
      description: 'Whether their holders earn voltage, show on the board and are paid.',
    }),
    cycle_weekday: setting.choice('monday', WEEKDAYS, {
      title: 'Cycle weekday',
      description: 'The day on which a cycle ends.',
    }),
    cycle_time: setting.formatted('00:00', timeOfDay, {
      title: 'Cycle time',
      description: "When a cycle ends, in the server's time zone.",
    }),
    voltage_per_point: setting.integer(1000, {
      title: 'Voltage per point',
      description: 'How much voltage adds one point to the pool.',
      min: 1,
      max: 1_000_000,
    }),
    weekly_pool_cap: setting.points('1000.00', {
      title: 'Pool cap',
      description: "The most points in one cycle's pool.",
    }),
    winner_count: setting.integer(10, {
      title: 'Winners',
      description: 'How many members share the pool.',
      min: 1,
      max: 25,
    }),
    leaderboard_embed: setting.embed({
      title: 'Leaderboard embed',
      description: 'Your own wording and look for the leaderboard.',
    }),
    board_size: setting.integer(20, {
      title: 'Board size',
      description: 'How many members the leaderboard shows.',
      min: 3,
      max: 25,
    }),
  },
});

export type VoltageSettings = SettingsOf<typeof voltageFeature>;
