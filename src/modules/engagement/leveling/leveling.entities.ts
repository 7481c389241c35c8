import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const MemberXp = defineEntity({
  name: 'MemberXp',
  ...tenantTable('member_xp'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    textXp: column.count().default(0),
    voiceXp: column.count().default(0),
    /** What was earned in the week and the month with these numbers. */
    weekXp: column.count().default(0),
    monthXp: column.count().default(0),
    week: p.integer().default(0),
    month: p.integer().default(0),
    /** The level that roles and announcements were last brought up to. */
    settledLevel: p.integer().default(0),
    /** The highest level whose points have been paid or waived. */
    rewardedLevel: p.integer().default(0),
    /** Reaching this much XP calls for settling again. */
    nextXp: column.count().nullable(),
    lastMessageAt: column.instant().nullable(),
    cooldownEndsAt: column.instant().nullable(),
    /** How many more messages earn before the cooldown ends. */
    allowance: p.integer().default(0),
    lastReactionAt: column.instant().nullable(),
    /** Voice XP short of a whole one, in sixty-thousandths. */
    voiceRest: p.integer().default(0),
    /** They rejoined while `restore_roles` was off, and have not gone up a level since. */
    areRolesWithheld: p.boolean().default(false),
    isOptedOut: p.boolean().default(false),
    isPinged: p.boolean().default(true),
  },
});

/** Points for messages, which are paid together every few seconds. */
export const OwedPoints = defineEntity({
  name: 'OwedPoints',
  ...tenantTable('message_points_owed'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    amount: column.amount(),
  },
});

/** A guild's latest pass over everyone's level and roles. */
export const LevelSync = defineEntity({
  name: 'LevelSync',
  ...tenantTable('level_syncs'),
  properties: {
    guildId: column.id().primary(),
    id: column.id(),
    total: p.integer(),
    done: p.integer(),
    finishedAt: column.instant().nullable(),
  },
  checks: check.notNegative('total', 'done'),
});
export type LevelSync = InferEntity<typeof LevelSync>;
