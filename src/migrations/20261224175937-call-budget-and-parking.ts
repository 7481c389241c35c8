import { Migration } from '@mikro-orm/migrations';

export class CallBudgetAndParking extends Migration {
  override up(): void {
    this.addSql(`
      create table "discord_call_holds" (
        "name" text not null,
        "ends_at" timestamptz(3) not null,
        primary key ("name")
      );

      create table "discord_call_usage" (
        "id" int not null,
        "usage" jsonb not null,
        primary key ("id")
      );

      create table "deleted_roles" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "name" text not null,
        "deleted_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      create table "discord_invalid_requests" (
        "minute" timestamptz(3) not null,
        "caller" text not null,
        "count" int not null,
        primary key ("minute", "caller")
      );

      create table "discord_refusals" (
        "guild_id" bigint not null,
        "key" text not null,
        "discord_code" int not null,
        "times" int not null,
        "retry_at" timestamptz(3) not null,
        primary key ("guild_id", "key")
      );

      alter table "channels" add "is_archived" boolean not null default false, add "is_locked" boolean not null default false;

      alter table "guilds" add "requires_two_factor" boolean not null default false;

      drop index "outbox_due";

      drop index "outbox_leased";

      drop index "outbox_ready";

      alter table "outbox" add "parked_on" text null;

      create index "outbox_waking" on "outbox" ("due_at")
        where state in ('scheduled', 'retrying', 'parked');

      create index "outbox_turns" on "outbox" ("queue", "guild_id", "lane", "id")
        where state = 'ready';

      create index "outbox_under_way" on "outbox" ("guild_id", "lane")
        where state in ('queued', 'running');

      create index "outbox_parked" on "outbox" ("guild_id", "parked_on")
        where parked_on is not null;

      create index "outbox_set_back" on "outbox" ("guild_id", "job", "key")
        where key is not null and state in ('retrying', 'parked');

      alter table "panels" add "is_retired" boolean not null default false, add "deletions" int not null default 0, add "deleted_at" timestamptz(3) null;

      alter table "problems" add "effects" text[] not null default '{}', add "need" jsonb null;

      alter table "discord_call_holds" enable row level security;

      alter table "discord_call_usage" enable row level security;

      alter table "deleted_roles" enable row level security;

      create policy "own_guild" on "deleted_roles"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "discord_invalid_requests" enable row level security;

      alter table "discord_refusals" enable row level security;

      create policy "own_guild" on "discord_refusals"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);

    this.addSql(`
      update outbox set queue = 'cycles' where job = 'voltage.end_cycle';

      update panels set is_retired = true
      from outbox
      where outbox.guild_id = panels.guild_id and job = 'discord.forget_panel'
        and payload ->> 'kind' = kind and payload ->> 'key' = panels.key;

      -- With a need, a problem clears itself: View Channel, Send Messages and Embed Links, or Manage Roles.
      update problems
      set need = jsonb_build_object('permissions', '19456', 'channelId', split_part(key, ':', 2))
      where key ~ '^(channel|ticket):[0-9]+$';

      update problems
      set need = jsonb_build_object('permissions', '268435456', 'roleId', split_part(key, ':', 2))
      where key ~ '^role:[0-9]+$';

      update problems set need = jsonb_build_object('permissions', '4')
      where key ~ '^moderation_(case|action):';
    `);
  }
}
