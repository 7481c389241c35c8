import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';
import type { GameId } from './game-list.js';

export const MATCH_STATUSES = [
  'open',
  'playing',
  'finished',
  'declined',
  'cancelled',
  'expired',
] as const;
export type MatchStatus = (typeof MATCH_STATUSES)[number];

export const ENDINGS = ['played', 'forfeit', 'timeout'] as const;
export type Ending = (typeof ENDINGS)[number];

export const Match = defineEntity({
  name: 'GameMatch',
  ...tenantTable('game_matches'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    game: p.text().$type<GameId>(),
    status: p.text().$type<MatchStatus>(),
    challengerId: column.id(),
    opponentId: column.id(),
    challengerMovesFirst: p.boolean(),
    /** How many moves have been made. A move names it, so it cannot be made twice. */
    turn: p.integer(),
    /** The game's own, once the challenge is accepted. */
    state: p.json<unknown>().nullable(),
    turnStartedAt: column.instant(),
    /** When the challenge or the turn runs out. */
    dueAt: column.instant(),
    ending: p.text().$type<Ending>().nullable(),
    winnerId: column.id().nullable(),
    voltage: p.integer(),
    challengerRatingChange: p.integer(),
    opponentRatingChange: p.integer(),
    createdAt: column.instant(),
    closedAt: column.instant().nullable().index(),
  },
  indexes: [{ properties: ['guildId', 'status', 'game', 'id'] }],
  checks: [
    check.oneOf('status', MATCH_STATUSES),
    check.oneOf('ending', ENDINGS),
    check.emptyWhile('closed_at', ['open', 'playing']),
    ...check.notNegative('turn', 'voltage'),
    check.that('sides_differ', `challenger_id <> opponent_id`),
    check.that('winner_took_part', `winner_id = challenger_id or winner_id = opponent_id`),
  ],
});
export type Match = InferEntity<typeof Match>;

export const GameRecord = defineEntity({
  name: 'GameRecord',
  ...tenantTable('game_records'),
  properties: {
    guildId: column.id().primary(),
    game: p.text().$type<GameId>().primary(),
    userId: column.id().primary(),
    rating: p.integer(),
    bestRating: p.integer(),
    wins: p.integer(),
    losses: p.integer(),
    draws: p.integer(),
    streak: p.integer(),
    bestStreak: p.integer(),
    voltage: column.count(),
  },
  checks: check.notNegative('wins', 'losses', 'draws', 'best_streak', 'voltage'),
});
export type GameRecord = InferEntity<typeof GameRecord>;

/** What a win paid. Apart from the match, so that an erasure does not lift the pair's limit. */
export const GamePrize = defineEntity({
  name: 'GamePrize',
  ...tenantTable('game_prizes'),
  properties: {
    guildId: column.id().primary(),
    userId: column.id().primary(),
    matchId: column.id().primary(),
    loserId: column.id(),
    voltage: p.integer(),
    createdAt: column.instant().index(),
  },
  checks: [...check.notNegative('voltage'), check.that('sides_differ', `user_id <> loser_id`)],
});
