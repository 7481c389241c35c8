import { Migration } from '@mikro-orm/migrations';

export class MemberRequests extends Migration {
  override up(): void {
    this.addSql(`
      create table "granted_intents" (
        "id" int not null,
        "intents" int not null,
        "refused_at" timestamptz(3) null,
        primary key ("id")
      );

      create table "member_chunks" (
        "guild_id" bigint not null,
        "nonce" text not null,
        "index" int not null,
        "user_ids" bigint[] not null,
        primary key ("guild_id", "nonce", "index")
      );

      create table "member_requests" (
        "guild_id" bigint not null,
        "subject" text not null,
        "part" int not null,
        "user_ids" bigint[] not null,
        "size" int not null,
        "job" text null,
        "is_urgent" boolean not null,
        "needed_by" timestamptz(3) not null,
        "created_at" timestamptz(3) not null,
        "due_at" timestamptz(3) not null,
        "silences" int not null default 0,
        "nonce" text null,
        "connection_id" text null,
        "asked_at" timestamptz(3) null,
        "changed_ids" bigint[] not null,
        "answered_at" timestamptz(3) null,
        primary key ("guild_id", "subject", "part")
      );

      alter table "guilds" add "member_count" int null;

      update "guilds" set "member_count" = (
        select "members" from "daily_stats"
        where "daily_stats"."guild_id" = "guilds"."guild_id" and "members" is not null
        order by "day" desc limit 1);

      alter table "shard_leases" add "refused_count" int not null default 0;

      alter table "granted_intents" enable row level security;

      alter table "member_chunks" enable row level security;

      create policy "own_guild" on "member_chunks"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "member_requests" enable row level security;

      create policy "own_guild" on "member_requests"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);
  }
}
