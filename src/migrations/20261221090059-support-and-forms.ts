import { Migration } from '@mikro-orm/migrations';

export class SupportAndForms extends Migration {
  override up(): void {
    this.addSql(`
      create table "forms" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "title" text not null,
        "description" text not null,
        "versions" jsonb not null,
        "max_submissions" int not null,
        "allow_refill" boolean not null,
        "allow_close_button" boolean not null,
        "is_open" boolean not null,
        "channel_id" bigint not null,
        "copy_channel_ids" bigint[] not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      create table "form_submissions" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "form_id" bigint not null,
        "user_id" bigint not null,
        "answers" jsonb not null,
        "created_at" timestamptz(3) not null,
        "updated_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      create index "form_submissions_guild_id_form_id_id_index" on "form_submissions" ("guild_id", "form_id", "id");

      create index "form_submissions_guild_id_user_id_index" on "form_submissions" ("guild_id", "user_id");

      create table "voice_queue_entries" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "id" bigint not null,
        "topic" text null,
        "joined_at" timestamptz(3) not null,
        "expires_at" timestamptz(3) not null,
        "held_until" timestamptz(3) null,
        primary key ("guild_id", "user_id")
      );

      create table "sheet_connections" (
        "guild_id" bigint not null,
        "spreadsheet_id" text not null,
        "url" text not null,
        "is_managed" boolean not null,
        "connected_at" timestamptz(3) not null,
        "synced_at" timestamptz(3) null,
        primary key ("guild_id")
      );

      alter table "sheet_connections" add constraint "sheet_connections_spreadsheet_id_unique" unique ("spreadsheet_id");

      create table "sheet_pending_rows" (
        "guild_id" bigint not null,
        "form_id" bigint not null,
        "row_id" bigint not null,
        "revision" bigint not null,
        primary key ("guild_id", "form_id", "row_id")
      );

      create table "tickets" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "number" int not null,
        "category_id" bigint not null,
        "user_id" bigint null,
        "topic" text null,
        "status" text not null,
        "priority" text not null,
        "name" text not null,
        "channel_id" bigint null,
        "claimed_by" bigint null,
        "member_ids" bigint[] not null,
        "created_at" timestamptz(3) not null,
        "touched_at" timestamptz(3) not null,
        "warned_at" timestamptz(3) null,
        "closed_at" timestamptz(3) null,
        "closed_by" bigint null,
        "close_cause" text null,
        "close_reason" text null,
        "channel_deleted_at" timestamptz(3) null,
        "rating" int null,
        "remarks" text null,
        primary key ("guild_id", "id")
      );

      create index "tickets_guild_id_user_id_index" on "tickets" ("guild_id", "user_id");

      create index "tickets_guild_id_channel_id_index" on "tickets" ("guild_id", "channel_id");

      create index "tickets_guild_id_status_index" on "tickets" ("guild_id", "status");

      alter table "tickets" add constraint "tickets_guild_id_number_unique" unique ("guild_id", "number");

      create table "ticket_categories" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "name" text not null,
        "description" text null,
        "emoji" text null,
        "staff_role_ids" bigint[] not null,
        "welcome_message" text null,
        "requires_topic" boolean not null,
        "max_open_per_member" int not null,
        "archived_at" timestamptz(3) null,
        primary key ("guild_id", "id")
      );

      create table "ticket_overflows" (
        "guild_id" bigint not null,
        "channel_id" bigint not null,
        "full_channel_id" bigint not null,
        primary key ("guild_id", "channel_id")
      );

      create table "ticket_transcripts" (
        "guild_id" bigint not null,
        "ticket_id" bigint not null,
        "user_id" bigint null,
        "gzipped" bytea not null,
        "bytes" int not null,
        "message_count" int not null,
        "last_message_id" bigint null,
        "gaps" jsonb not null,
        "is_final" boolean not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "ticket_id")
      );

      alter table "forms" enable row level security;

      create policy "own_guild" on "forms"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "form_submissions" enable row level security;

      create policy "own_guild" on "form_submissions"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "voice_queue_entries" enable row level security;

      create policy "own_guild" on "voice_queue_entries"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "sheet_connections" enable row level security;

      create policy "own_guild" on "sheet_connections"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "sheet_pending_rows" enable row level security;

      create policy "own_guild" on "sheet_pending_rows"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "tickets" enable row level security;

      create policy "own_guild" on "tickets"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "ticket_categories" enable row level security;

      create policy "own_guild" on "ticket_categories"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "ticket_overflows" enable row level security;

      create policy "own_guild" on "ticket_overflows"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "ticket_transcripts" enable row level security;

      create policy "own_guild" on "ticket_transcripts"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);
  }
}
