import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import type { GuildContext, Slice } from '../../../platform/index.js';
import { MEMBERS } from '../../core/guilds/index.js';
import { GameRecord } from './games.entities.js';
import { type GameId, rankedBy } from './game-list.js';
import { FIRST_RATING } from './rules/rating.js';

export interface Profile extends Omit<GameRecord, 'guildId'> {
  readonly displayName: string | null;
  readonly rank: number | null;
}

export interface Result {
  readonly outcome: 'win' | 'loss' | 'draw';
  readonly ratingChange: number;
  readonly voltage: number;
}

const UNPLAYED = {
  rating: FIRST_RATING,
  bestRating: FIRST_RATING,
  wins: 0,
  losses: 0,
  draws: 0,
  streak: 0,
  bestStreak: 0,
  voltage: 0,
};

/** Those who have left keep their record, but have no place. */
function ranking(guildId: string, game: GameId) {
  return sql`
    select game, user_id, display_name, rating, best_rating, wins, losses, draws, streak,
      best_streak, voltage::float8,
      row_number() over (
        order by ${sql.id(rankedBy(game))} desc, wins desc, losses, user_id)::integer as rank
    from game_records left join ${MEMBERS} members using (guild_id, user_id)
    where guild_id = ${guildId} and game = ${game} and left_at is null`;
}

/** Each member's totals in each game. */
@Injectable()
export class GameRecordsService {
  async of({ db, guildId }: GuildContext, game: GameId, userId: string): Promise<GameRecord> {
    const key = { guildId, game, userId };
    return (await db.em.findOne(GameRecord, key)) ?? { ...key, ...UNPLAYED };
  }

  /** A member is in one match at a time, so nothing else writes their record meanwhile. */
  async add({ db }: GuildContext, before: GameRecord, result: Result): Promise<void> {
    const { outcome } = result;
    const rating = before.rating + result.ratingChange;
    const streak = outcome === 'win' ? before.streak + 1 : 0;
    const key = { guildId: before.guildId, game: before.game, userId: before.userId };
    const totals = {
      rating,
      bestRating: Math.max(before.bestRating, rating),
      wins: before.wins + Number(outcome === 'win'),
      losses: before.losses + Number(outcome === 'loss'),
      draws: before.draws + Number(outcome === 'draw'),
      streak,
      bestStreak: Math.max(before.bestStreak, streak),
      voltage: before.voltage + result.voltage,
    };
    if (!(await db.em.nativeUpdate(GameRecord, key, totals)))
      await db.em.insert(GameRecord, { ...key, ...totals });
  }

  board({ db, guildId }: GuildContext, game: GameId, slice: Slice): Promise<Profile[]> {
    return db.rows(sql<Profile>`
      ${ranking(guildId, game)} order by rank limit ${slice.limit} offset ${slice.offset ?? 0}`);
  }

  async count({ db, guildId }: GuildContext, game: GameId): Promise<number> {
    const { count } = await db.one(
      sql<{ count: number }>`select count(*)::integer from (${ranking(guildId, game)}) ranked`,
    );
    return count;
  }

  async profile(ctx: GuildContext, game: GameId, userId: string): Promise<Profile> {
    const ranked = await ctx.db.maybeOne(
      sql<Profile>`select * from (${ranking(ctx.guildId, game)}) ranked where user_id = ${userId}`,
    );
    return ranked ?? { ...(await this.of(ctx, game, userId)), displayName: null, rank: null };
  }
}
