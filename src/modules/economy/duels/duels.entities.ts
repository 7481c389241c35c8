import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const DUEL_STATUSES = ['open', 'finished', 'cancelled', 'expired'] as const;
export type DuelStatus = (typeof DUEL_STATUSES)[number];

/** While it is open, the escrow with its id holds the challenger's stake. */
export const Duel = defineEntity({
  name: 'Duel',
  ...tenantTable('duels'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    challengerId: column.id(),
    /** Who was challenged, or who accepted an open challenge. */
    opponentId: column.id().nullable(),
    stake: column.amount(),
    /** Fixed when the challenge is made. */
    fee: column.amount(),
    status: p.text().$type<DuelStatus>(),
    winnerId: column.id().nullable(),
    /** With the bonus. */
    payout: column.amount().nullable(),
    bonus: column.amount().nullable(),
    winnerStreak: p.integer().nullable(),
    createdAt: column.instant(),
    expiresAt: column.instant(),
    closedAt: column.instant().nullable().index(),
  },
  uniques: [
    { name: 'duels_one_open', properties: ['guildId', 'challengerId'], where: "status = 'open'" },
  ],
  checks: [
    check.oneOf('status', DUEL_STATUSES),
    check.emptyWhile('closed_at', ['open']),
    ...check.positive('stake'),
    ...check.notNegative('fee', 'payout', 'bonus'),
    check.that('sides_differ', `challenger_id <> opponent_id`),
    check.that('winner_took_part', `winner_id = challenger_id or winner_id = opponent_id`),
  ],
});
export type Duel = InferEntity<typeof Duel>;

/** Amounts are in hundredths. */
interface StoredWin {
  readonly opponentId: string;
  readonly stake: string;
  readonly fee: string;
}

export const DuelStreak = defineEntity({
  name: 'DuelStreak',
  ...tenantTable('duel_streaks'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    streak: p.integer(),
    bestStreak: p.integer(),
    wins: p.integer(),
    losses: p.integer(),
    /** The streak's wins since a bonus was last due, oldest first. Null for none. */
    recentWins: p.json<StoredWin[]>().nullable(),
    lastWonAt: column.instant().nullable(),
  },
  checks: check.notNegative('streak', 'best_streak', 'wins', 'losses'),
});
