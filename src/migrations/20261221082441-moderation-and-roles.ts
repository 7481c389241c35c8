import { Migration } from '@mikro-orm/migrations';

export class ModerationAndRoles extends Migration {
  override up(): void {
    this.addSql(`
      create table "moderation_channel_locks" (
        "guild_id" bigint not null,
        "channel_id" bigint not null,
        "is_manual" boolean not null,
        "is_lockdown" boolean not null,
        "edits" jsonb null,
        "locked_at" timestamptz(3) not null,
        "busy_until" timestamptz(3) null,
        primary key ("guild_id", "channel_id")
      );

      create table "moderation_cases" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "user_id" bigint not null,
        "ref" bigint not null,
        "type" text not null,
        "user_name" text not null,
        "actor_type" text not null,
        "actor_id" bigint null,
        "actor_name" text null,
        "reason" text null,
        "expires_at" timestamptz(3) null,
        "status" text not null,
        "is_notified" boolean null,
        "created_at" timestamptz(3) not null,
        "ended_at" timestamptz(3) null,
        "ended_by" bigint null,
        primary key ("guild_id", "id")
      );

      create index "moderation_cases_guild_id_user_id_id_index" on "moderation_cases" ("guild_id", "user_id", "id");

      alter table "moderation_cases" add constraint "moderation_cases_guild_id_ref_unique" unique ("guild_id", "ref");

      create table "moderation_notes" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "user_id" bigint not null,
        "author_id" bigint null,
        "text" text not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      create index "moderation_notes_guild_id_user_id_id_index" on "moderation_notes" ("guild_id", "user_id", "id");

      create table "moderation_pending_actions" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "ref" bigint not null,
        "type" text not null,
        "user_name" text not null,
        "actor_type" text not null,
        "actor_id" bigint null,
        "actor_name" text null,
        "reason" text null,
        "expires_at" timestamptz(3) null,
        "stage" text not null,
        "ends_as" text null,
        "is_notified" boolean null,
        "notice" jsonb null,
        primary key ("guild_id", "user_id")
      );

      create table "role_changes" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "role_id" bigint not null,
        "status" text not null,
        "total" int not null,
        "given" int not null,
        "skipped" int not null,
        "delay_ms" int not null,
        "audit_reason" text not null,
        "failure" text null,
        "progress_channel_id" bigint null,
        "progress_message_id" bigint null,
        "created_at" timestamptz(3) not null,
        "ended_at" timestamptz(3) null,
        primary key ("guild_id", "id")
      );

      create unique index "role_changes_running" on "role_changes" ("guild_id", "role_id")
        where status = 'running';

      create table "role_change_members" (
        "guild_id" bigint not null,
        "change_id" bigint not null,
        "user_id" bigint not null,
        primary key ("guild_id", "change_id", "user_id")
      );

      alter table "moderation_channel_locks" enable row level security;

      create policy "own_guild" on "moderation_channel_locks"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "moderation_cases" enable row level security;

      create policy "own_guild" on "moderation_cases"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "moderation_notes" enable row level security;

      create policy "own_guild" on "moderation_notes"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "moderation_pending_actions" enable row level security;

      create policy "own_guild" on "moderation_pending_actions"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "role_changes" enable row level security;

      create policy "own_guild" on "role_changes"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "role_change_members" enable row level security;

      create policy "own_guild" on "role_change_members"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);
  }
}
