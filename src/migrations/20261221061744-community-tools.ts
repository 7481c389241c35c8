import { Migration } from '@mikro-orm/migrations';

export class CommunityTools extends Migration {
  override up(): void {
    this.addSql(`
      create table "reward_bursts" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "role_id" bigint not null,
        "amount" bigint not null,
        "reason" text not null,
        "member_count" int not null,
        "created_by" bigint null,
        "created_at" timestamptz(3) not null,
        "reversed_at" timestamptz(3) null,
        primary key ("guild_id", "id")
      );

      create table "daily_stats" (
        "guild_id" bigint not null,
        "day" date not null,
        "messages" int not null default 0,
        "joins" int not null default 0,
        "leaves" int not null default 0,
        "members" int null,
        "online" int null,
        primary key ("guild_id", "day")
      );

      create table "interaction_drafts" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "user_id" bigint not null,
        "data" jsonb not null,
        "expires_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      create index "interaction_drafts_expires_at_index" on "interaction_drafts" ("expires_at");

      create table "scheduled_event_notices" (
        "guild_id" bigint not null,
        "event_id" bigint not null,
        "status" int not null,
        "starts_at" timestamptz(3) not null,
        primary key ("guild_id", "event_id", "status", "starts_at")
      );

      create table "panels" (
        "guild_id" bigint not null,
        "kind" text not null,
        "key" text not null,
        "channel_id" bigint not null,
        "message_id" bigint null,
        "digest" text null,
        primary key ("guild_id", "kind", "key")
      );

      create table "voice_time" (
        "guild_id" bigint not null,
        "starts_at" timestamptz(3) not null,
        "channel_id" bigint not null,
        "user_id" bigint not null,
        "voice_ms" int not null,
        "stream_ms" int not null,
        primary key ("guild_id", "starts_at", "channel_id", "user_id")
      );

      alter table "reward_bursts" enable row level security;

      create policy "own_guild" on "reward_bursts"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "daily_stats" enable row level security;

      create policy "own_guild" on "daily_stats"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "interaction_drafts" enable row level security;

      create policy "own_guild" on "interaction_drafts"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "scheduled_event_notices" enable row level security;

      create policy "own_guild" on "scheduled_event_notices"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "panels" enable row level security;

      create policy "own_guild" on "panels"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "voice_time" enable row level security;

      create policy "own_guild" on "voice_time"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);
  }
}
