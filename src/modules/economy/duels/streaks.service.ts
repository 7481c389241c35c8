import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import type { GuildContext, Slice } from '../../../platform/index.js';
import { MEMBERS } from '../../core/guilds/index.js';
import { isBanned } from '../../core/voltage-bans/index.js';
import { DuelStreak } from './duels.entities.js';
import { afterWin, type BonusRule, type Win } from './payout.js';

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
export class StreaksService {
  /** Returns the winner's streak and bonus. Both wallets are locked, so nothing else writes here. */
  async record(
    { db, guildId }: GuildContext,
    winnerId: string,
    win: Win,
    rule: BonusRule,
    now: Date,
  ): Promise<{ winnerStreak: number; bonus: bigint }> {
    const known = await db.em.findOne(DuelStreak, { guildId, userId: winnerId });
    const wins = (known?.recentWins ?? []).map(({ opponentId, stake, fee }) => ({
      opponentId,
      stake: BigInt(stake),
      fee: BigInt(fee),
    }));
    const { streak, bonus } = afterWin({ length: known?.streak ?? 0, wins }, win, rule);
    const stored = streak.wins.map(({ opponentId, stake, fee }) => ({
      opponentId,
      stake: String(stake),
      fee: String(fee),
    }));

    await db.run(sql`
      insert into duel_streaks as known
        (guild_id, user_id, streak, best_streak, wins, losses, recent_wins, last_won_at)
      values
        (${guildId}, ${winnerId}, ${streak.length}, 1, 1, 0, ${JSON.stringify(stored)}::jsonb, ${now}),
        (${guildId}, ${win.opponentId}, 0, 0, 0, 1, null, null)
      on conflict (guild_id, user_id) do update
      set streak = excluded.streak, best_streak = greatest(known.best_streak, excluded.streak),
        wins = known.wins + excluded.wins, losses = known.losses + excluded.losses,
        recent_wins = excluded.recent_wins, last_won_at = excluded.last_won_at`);
    return { winnerStreak: streak.length, bonus };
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
  return sql`duel_streaks left join ${MEMBERS} members using (guild_id, user_id)
    where guild_id = ${guildId} and streak > 0 and left_at is null and not ${isBanned('duel_streaks')}`;
}
