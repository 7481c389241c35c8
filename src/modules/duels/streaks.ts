import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import type { GuildContext, Slice } from '../../platform/index.js';
import { isBanned } from '../bans/index.js';

export interface StreakPlace {
  readonly rank: number;
  readonly userId: string;
  readonly displayName: string | null;
  readonly streak: number;
  readonly bestStreak: number;
  readonly wins: number;
  readonly losses: number;
}

@Injectable()
export class Streaks {
  /** Returns the winner's streak. Both wallets are locked, so these rows cannot deadlock. */
  async record({ db, guildId }: GuildContext, winnerId: string, loserId: string): Promise<number> {
    const rows = await db.rows(sql<{ streak: number }>`
      insert into duel_streaks as known (guild_id, user_id, streak, best_streak, wins, losses)
      values (${guildId}, ${winnerId}, 1, 1, 1, 0), (${guildId}, ${loserId}, 0, 0, 0, 1)
      on conflict (guild_id, user_id) do update
      set streak = (known.streak + 1) * excluded.wins,
        best_streak = greatest(known.best_streak, known.streak + excluded.wins),
        wins = known.wins + excluded.wins, losses = known.losses + excluded.losses
      returning streak`);
    return Math.max(...rows.map(({ streak }) => streak));
  }

  async board({ db, guildId }: GuildContext, { limit, offset = 0 }: Slice): Promise<StreakPlace[]> {
    const rows = await db.rows(sql<Omit<StreakPlace, 'rank'>>`
      select user_id, display_name, streak, best_streak, wins, losses from ${ranked(guildId)}
      order by streak desc, best_streak desc, user_id limit ${limit} offset ${offset}`);
    return rows.map((row, index) => ({ ...row, rank: offset + index + 1 }));
  }

  async count({ db, guildId }: GuildContext): Promise<number> {
    return (await db.one(sql<{ count: number }>`select count(*)::integer from ${ranked(guildId)}`))
      .count;
  }
}

function ranked(guildId: string) {
  return sql`duel_streaks left join members using (guild_id, user_id)
    where guild_id = ${guildId} and streak > 0 and left_at is null and not ${isBanned('duel_streaks')}`;
}
