import { Migration } from '@mikro-orm/migrations';

export class UsedLimitsAndStreakWins extends Migration {
  override up(): void {
    this.addSql(`
      create table "used_limits" (
        "guild_id" bigint not null,
        "limit_name" text not null,
        "member_hash" text not null,
        "subject_id" bigint not null,
        "amount" int not null,
        "expires_at" timestamptz(3) null,
        primary key (
          "guild_id",
          "limit_name",
          "member_hash",
          "subject_id"
        )
      );

      alter table "duel_streaks" add "recent_wins" jsonb null, add "last_won_at" timestamptz(3) null;

      alter table "raffle_entries" add "entered_with" jsonb null;

      alter table "used_limits" enable row level security;

      create policy "own_guild" on "used_limits"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);

    // A running streak takes its wins from the duels since its member's last loss or bonus.
    this.addSql(`
      with finished as (
          select guild_id, id, winner_id, stake, fee, bonus, closed_at,
            case when winner_id = challenger_id then opponent_id else challenger_id end as loser_id
          from duels where status = 'finished'),
        restarts as (
          select guild_id, user_id, max(closed_at) as at
          from (
            select guild_id, loser_id as user_id, closed_at from finished
            union all
            select guild_id, winner_id, closed_at from finished where bonus > 0) as ends
          group by 1, 2),
        running as (
          select finished.guild_id, winner_id, max(closed_at) as last_won_at,
            jsonb_agg(
              jsonb_build_object('opponentId', loser_id::text, 'stake', stake::text, 'fee', fee::text)
              order by closed_at, id) as wins
          from finished
          left join restarts on (restarts.guild_id, user_id) = (finished.guild_id, winner_id)
          where restarts.at is null or closed_at > restarts.at
          group by 1, 2)
      update duel_streaks set recent_wins = running.wins, last_won_at = running.last_won_at
      from running
      where (duel_streaks.guild_id, user_id) = (running.guild_id, winner_id) and streak > 0;
    `);
  }
}
