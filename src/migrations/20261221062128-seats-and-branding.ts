import { Migration } from '@mikro-orm/migrations';

export class SeatsAndBranding extends Migration {
  override up(): void {
    this.addSql(`
      create table "bot_profiles" (
        "guild_id" bigint not null,
        "nickname" text null,
        "bio" text null,
        "avatar" text null,
        "banner" text null,
        "shown" text[] not null,
        primary key ("guild_id")
      );

      create table "licenses" (
        "guild_id" bigint not null,
        "tier" text not null,
        primary key ("guild_id")
      );

      create table "seats" (
        "id" bigint not null,
        "provider" text not null,
        "external_id" text not null,
        "customer_id" text null,
        "user_id" bigint null,
        "guild_id" bigint null,
        "activated_at" timestamptz(3) null,
        "is_pinned" boolean not null,
        "is_moved_here" boolean not null,
        "has_reversals" boolean not null,
        "tier" text not null,
        "status" text not null,
        "overdue_since" timestamptz(3) null,
        "renews_at" timestamptz(3) null,
        "ends_at" timestamptz(3) null,
        "note" text null,
        "created_at" timestamptz(3) not null,
        primary key ("id")
      );

      create index "seats_user_id_index" on "seats" ("user_id");

      create index "seats_guild_id_index" on "seats" ("guild_id");

      alter table "seats" add constraint "seats_external_id_provider_unique" unique ("external_id", "provider");

      create table "whop_verdicts" (
        "membership_id" text not null,
        "is_valid" boolean not null,
        "decided_at" timestamptz(3) not null,
        primary key ("membership_id")
      );

      alter table "bot_profiles" enable row level security;

      create policy "own_guild" on "bot_profiles"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "licenses" enable row level security;

      create policy "own_guild" on "licenses"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "seats" enable row level security;

      alter table "whop_verdicts" enable row level security;
    `);
  }
}
