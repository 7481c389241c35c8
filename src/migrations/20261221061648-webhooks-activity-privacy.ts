import { Migration } from '@mikro-orm/migrations';

export class WebhooksActivityPrivacy extends Migration {
  override up(): void {
    this.addSql(`
      create table "activity_receipts" (
        "guild_id" bigint not null,
        "source" text not null,
        "event_id" text not null,
        "user_id" bigint null,
        "outcome" text not null,
        "voltage" int not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "source", "event_id")
      );

      create index "activity_receipts_created_at_index" on "activity_receipts" ("created_at");

      create table "rate_windows" (
        "key" text not null,
        "used" int not null,
        "ends_at" timestamptz(3) not null,
        primary key ("key")
      );

      create table "tracking_opt_outs" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "user_id")
      );

      create table "webhook_deliveries" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "endpoint_id" bigint not null,
        "event_id" bigint not null,
        "event_type" text not null,
        "state" text not null,
        "attempts" jsonb not null,
        "next_attempt_at" timestamptz(3) null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      create index "webhook_deliveries_created_at_index" on "webhook_deliveries" ("created_at");

      create index "webhook_deliveries_log" on "webhook_deliveries" ("guild_id", "endpoint_id", "id");

      create index "webhook_deliveries_event" on "webhook_deliveries" ("guild_id", "event_id");

      create table "webhook_endpoints" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "url" text not null,
        "description" text null,
        "event_types" text[] not null,
        "secret" text not null,
        "previous_secret" text null,
        "previous_secret_expires_at" timestamptz(3) null,
        "disabled_reason" text null,
        "last_success_at" timestamptz(3) null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      alter table "activity_receipts" enable row level security;

      create policy "own_guild" on "activity_receipts"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "rate_windows" enable row level security;

      alter table "tracking_opt_outs" enable row level security;

      create policy "own_guild" on "tracking_opt_outs"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "webhook_deliveries" enable row level security;

      create policy "own_guild" on "webhook_deliveries"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "webhook_endpoints" enable row level security;

      create policy "own_guild" on "webhook_endpoints"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "rate_windows" set unlogged;

      create sequence event_positions;
    `);
  }
}
