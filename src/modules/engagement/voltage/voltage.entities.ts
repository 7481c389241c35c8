import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const Cycle = defineEntity({
  name: 'Cycle',
  ...tenantTable('voltage_cycles'),
  properties: {
    guildId: column.id().primary(),
    number: p.integer().primary().autoincrement(false),
    startsAt: column.instant(),
    endsAt: column.instant(),
    closedAt: column.instant().nullable(),
    totalVoltage: column.count().default(0),
    pool: column.amount().defaultRaw('0'),
    isPaid: p.boolean().default(false),
  },
  uniques: [{ name: 'voltage_cycles_open', properties: ['guildId'], where: 'closed_at is null' }],
});
export type Cycle = InferEntity<typeof Cycle>;

/** No index covers the voltage, so that the many updates of a row stay within its page. */
export const Score = defineEntity({
  name: 'Score',
  ...tenantTable('voltage_scores'),
  properties: {
    guildId: column.id().primary(),
    cycle: p.integer().primary().autoincrement(false),
    userId: column.id().primary(),
    voltage: column.count(),
    /** When the score reached its value. Ties go to whoever got there first. */
    reachedAt: column.instant().nullable(),
    lastMessageAt: column.instant().nullable(),
    lastReactionAt: column.instant().nullable(),
    lastChannelId: column.id().nullable(),
    /** What the last message earned. The statement that pays it returns this for the totals. */
    lastWorth: p.integer().nullable(),
    /** Time in voice that does not make a whole minute yet. */
    voiceRestMs: p.integer().nullable(),
  },
});

/** Where a cycle's voltage came from. Channel `0` is none. */
export const SourceTotal = defineEntity({
  name: 'SourceTotal',
  ...tenantTable('voltage_sources'),
  properties: {
    guildId: column.id().primary(),
    cycle: p.integer().primary().autoincrement(false),
    channelId: column.id().primary(),
    source: p.text().primary(),
    voltage: column.count(),
  },
});

export const CountedReaction = defineEntity({
  name: 'CountedReaction',
  ...tenantTable('voltage_reactions'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    messageId: column.id().primary(),
  },
});

export const CycleWinner = defineEntity({
  name: 'CycleWinner',
  ...tenantTable('voltage_winners'),
  properties: {
    guildId: column.id().primary(),
    cycle: p.integer().primary().autoincrement(false),
    rank: p.integer().primary().autoincrement(false),
    userId: column.id(),
    voltage: column.count(),
    share: column.amount(),
  },
  checks: [...check.positive('rank'), ...check.notNegative('share')],
});
