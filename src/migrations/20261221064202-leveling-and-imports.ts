import { Migration } from '@mikro-orm/migrations';

export class LevelingAndImports extends Migration {
  override up(): void {
    this.addSql(`
      create table "imports" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "kind" text not null,
        "status" text not null,
        "options" jsonb not null,
        "findings" jsonb null,
        "rows_done" int not null,
        "error" text null,
        "actor_type" text not null,
        "actor_id" bigint null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      create table "import_chunks" (
        "guild_id" bigint not null,
        "import_id" bigint not null,
        "part" int not null,
        "user_ids" bigint[] not null,
        "amounts" bigint[] not null,
        "voice_amounts" bigint[] not null,
        "changes" bigint[] null,
        "voice_changes" bigint[] null,
        "posting_id" bigint null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "import_id", "part")
      );

      create table "import_file_parts" (
        "guild_id" bigint not null,
        "import_id" bigint not null,
        "part" int not null,
        "bytes" bytea not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "import_id", "part")
      );

      create table "level_syncs" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "total" int not null,
        "done" int not null,
        "finished_at" timestamptz(3) null,
        primary key ("guild_id")
      );

      create table "member_xp" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "text_xp" bigint not null default '0',
        "voice_xp" bigint not null default '0',
        "week_xp" bigint not null default '0',
        "month_xp" bigint not null default '0',
        "week" int not null default 0,
        "month" int not null default 0,
        "settled_level" int not null default 0,
        "rewarded_level" int not null default 0,
        "next_xp" bigint null,
        "last_message_at" timestamptz(3) null,
        "cooldown_ends_at" timestamptz(3) null,
        "allowance" int not null default 0,
        "last_reaction_at" timestamptz(3) null,
        "voice_rest" int not null default 0,
        "is_opted_out" boolean not null default false,
        "is_pinged" boolean not null default true,
        primary key ("guild_id", "user_id")
      );

      create table "message_points_owed" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "amount" bigint not null,
        primary key ("guild_id", "user_id")
      );

      alter table "imports" enable row level security;

      create policy "own_guild" on "imports"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "import_chunks" enable row level security;

      create policy "own_guild" on "import_chunks"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "import_file_parts" enable row level security;

      create policy "own_guild" on "import_file_parts"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "level_syncs" enable row level security;

      create policy "own_guild" on "level_syncs"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "member_xp" enable row level security;

      create policy "own_guild" on "member_xp"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "message_points_owed" enable row level security;

      create policy "own_guild" on "message_points_owed"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);

    // Room in each page lets a busy row be rewritten in place, without touching an index.
    this.addSql(`
      alter table "member_xp" set (fillfactor = 60);
      alter table "daily_stats" set (fillfactor = 50);
    `);
  }
}
