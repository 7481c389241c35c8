import { z } from 'zod';
import { defineEvent, id, timestamp } from '../../../../platform/index.js';
import { ENDINGS, type Match, MATCH_STATUSES } from '../games.entities.js';
import { gameId } from '../game-list.js';
import { turnOf } from '../match.js';
import type { Profile } from '../game-records.service.js';

export const matchSchema = z
  .object({
    id,
    game: gameId,
    status: z.enum(MATCH_STATUSES),
    challenger_id: id,
    opponent_id: id,
    turn: z.int().meta({ description: 'How many moves have been made.' }),
    to_move_id: id.nullable(),
    moves: z.array(z.string()).meta({ description: 'What that member may play.' }),
    due_at: timestamp.nullable().meta({ description: 'When the challenge or the turn runs out.' }),
    ending: z.enum(ENDINGS).nullable(),
    winner_id: id.nullable().meta({ description: 'A finished match without one is a draw.' }),
    voltage: z.int().meta({ description: 'What the winner earned.' }),
    challenger_rating_change: z.int(),
    opponent_rating_change: z.int(),
    created_at: timestamp,
    closed_at: timestamp.nullable(),
  })
  .meta({ id: 'GameMatch' });

export function presentMatch(match: Match): z.input<typeof matchSchema> {
  const turn = turnOf(match);
  return {
    id: match.id,
    game: match.game,
    status: match.status,
    challenger_id: match.challengerId,
    opponent_id: match.opponentId,
    turn: match.turn,
    to_move_id: turn?.userId ?? null,
    moves: turn?.moves ?? [],
    due_at: match.closedAt ? null : match.dueAt.toISOString(),
    ending: match.ending ?? null,
    winner_id: match.winnerId ?? null,
    voltage: match.voltage,
    challenger_rating_change: match.challengerRatingChange,
    opponent_rating_change: match.opponentRatingChange,
    created_at: match.createdAt.toISOString(),
    closed_at: match.closedAt?.toISOString() ?? null,
  };
}

export const profileSchema = z
  .object({
    game: gameId,
    user_id: id,
    display_name: z.string().nullable(),
    rank: z.int().nullable().meta({ description: 'None before a first match, or after leaving.' }),
    rating: z.int(),
    best_rating: z.int(),
    wins: z.int(),
    losses: z.int(),
    draws: z.int(),
    streak: z.int(),
    best_streak: z.int(),
    voltage: z.int().meta({ description: 'All that their wins have earned.' }),
  })
  .meta({ id: 'GameProfile' });

export function presentProfile(profile: Profile): z.input<typeof profileSchema> {
  const { game, rank, rating, wins, losses, draws, streak, voltage } = profile;
  return {
    game,
    user_id: profile.userId,
    display_name: profile.displayName,
    rank,
    rating,
    best_rating: profile.bestRating,
    wins,
    losses,
    draws,
    streak,
    best_streak: profile.bestStreak,
    voltage,
  };
}

const data = z.object({ match: matchSchema });

export const matchStarted = defineEvent({
  type: 'game_match.started',
  summary: 'A challenge to a game was accepted',
  data,
});
export const matchFinished = defineEvent({
  type: 'game_match.finished',
  summary: 'A game was won or drawn',
  data,
});
export const matchCancelled = defineEvent({
  type: 'game_match.cancelled',
  summary: 'A challenge or a game was declined, called off or left to expire',
  data,
});
