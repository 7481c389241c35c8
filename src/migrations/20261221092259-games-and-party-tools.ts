import { Migration } from '@mikro-orm/migrations';

export class GamesAndPartyTools extends Migration {
  override up(): void {
    this.addSql(`
      create table "game_matches" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "game" text not null,
        "status" text not null,
        "challenger_id" bigint not null,
        "opponent_id" bigint not null,
        "challenger_moves_first" boolean not null,
        "turn" int not null,
        "state" jsonb null,
        "turn_started_at" timestamptz(3) not null,
        "due_at" timestamptz(3) not null,
        "ending" text null,
        "winner_id" bigint null,
        "voltage" int not null,
        "challenger_rating_change" int not null,
        "opponent_rating_change" int not null,
        "created_at" timestamptz(3) not null,
        "closed_at" timestamptz(3) null,
        primary key ("guild_id", "id")
      );

      create index "game_matches_closed_at_index" on "game_matches" ("closed_at");

      create index "game_matches_guild_id_status_game_id_index" on "game_matches" ("guild_id", "status", "game", "id");

      create table "game_prizes" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "match_id" bigint not null,
        "loser_id" bigint not null,
        "voltage" int not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "user_id", "match_id")
      );

      create index "game_prizes_created_at_index" on "game_prizes" ("created_at");

      create table "game_records" (
        "guild_id" bigint not null,
        "game" text not null,
        "user_id" bigint not null,
        "rating" int not null,
        "best_rating" int not null,
        "wins" int not null,
        "losses" int not null,
        "draws" int not null,
        "streak" int not null,
        "best_streak" int not null,
        "voltage" bigint not null,
        primary key ("guild_id", "game", "user_id")
      );

      create table "timeout_votes" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "user_id" bigint not null,
        "role_id" bigint not null,
        "status" text not null,
        "voter_ids" bigint[] not null,
        "votes_for" int not null,
        "votes_against" int not null,
        "votes_needed" int not null,
        "created_at" timestamptz(3) not null,
        "due_at" timestamptz(3) not null,
        "rolled_at" timestamptz(3) null,
        "grace_until" timestamptz(3) null,
        "closed_at" timestamptz(3) null,
        primary key ("guild_id", "id")
      );

      create index "timeout_votes_closed_at_index" on "timeout_votes" ("closed_at");

      create index "timeout_votes_guild_id_user_id_index" on "timeout_votes" ("guild_id", "user_id");

      create table "vetoes" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "kind" text not null,
        "status" text not null,
        "first_captain_id" bigint not null,
        "second_captain_id" bigint not null,
        "pool" jsonb not null,
        "sides" jsonb not null,
        "steps" jsonb not null,
        "choices" jsonb not null,
        "created_at" timestamptz(3) not null,
        "due_at" timestamptz(3) not null,
        "closed_at" timestamptz(3) null,
        primary key ("guild_id", "id")
      );

      create index "vetoes_closed_at_index" on "vetoes" ("closed_at");

      alter table "game_matches" enable row level security;

      create policy "own_guild" on "game_matches"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "game_prizes" enable row level security;

      create policy "own_guild" on "game_prizes"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "game_records" enable row level security;

      create policy "own_guild" on "game_records"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "timeout_votes" enable row level security;

      create policy "own_guild" on "timeout_votes"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "vetoes" enable row level security;

      create policy "own_guild" on "vetoes"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);
  }
}
