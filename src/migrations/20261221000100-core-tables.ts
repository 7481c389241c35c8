import { Migration } from '@mikro-orm/migrations';

export class CoreTables extends Migration {
  override up(): void {
    this.addSql(`
      create table "api_keys" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "name" text not null,
        "hash" text not null,
        "hint" text not null,
        "scopes" text[] not null,
        "created_at" timestamptz(3) not null,
        "expires_at" timestamptz(3) null,
        "revoked_at" timestamptz(3) null,
        "last_used_at" timestamptz(3) null,
        primary key ("guild_id", "id")
      );

      alter table "api_keys" add constraint "api_keys_hash_unique" unique ("hash");

      create table "audit_entries" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "action" text not null,
        "actor_type" text not null,
        "actor_id" bigint null,
        "details" jsonb not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      create table "channels" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "type" int not null,
        "name" text not null,
        "parent_id" bigint null,
        "position" int not null,
        "overwrites" jsonb not null,
        "is_hidden" boolean not null,
        "is_deleted" boolean not null,
        primary key ("guild_id", "id")
      );

      create table "voltage_reactions" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "message_id" bigint not null,
        primary key ("guild_id", "user_id", "message_id")
      );

      create table "voltage_cycles" (
        "guild_id" bigint not null,
        "number" int not null,
        "starts_at" timestamptz(3) not null,
        "ends_at" timestamptz(3) not null,
        "closed_at" timestamptz(3) null,
        "total_voltage" bigint not null default '0',
        "pool" bigint not null default 0,
        "is_paid" boolean not null default false,
        primary key ("guild_id", "number")
      );

      create unique index "voltage_cycles_open" on "voltage_cycles" ("guild_id")
        where closed_at is null;

      create table "voltage_winners" (
        "guild_id" bigint not null,
        "cycle" int not null,
        "rank" int not null,
        "user_id" bigint not null,
        "voltage" bigint not null,
        "share" bigint not null,
        primary key ("guild_id", "cycle", "rank")
      );

      create table "guilds" (
        "guild_id" bigint not null,
        "name" text not null,
        "icon" text null,
        "owner_id" bigint not null,
        "afk_channel_id" bigint null,
        "system_channel_id" bigint null,
        "has_server_tag" boolean not null,
        "is_available" boolean not null,
        "joined_at" timestamptz(3) not null,
        "left_at" timestamptz(3) null,
        "members_synced_at" timestamptz(3) null,
        primary key ("guild_id")
      );

      create table "idempotency_keys" (
        "guild_id" bigint not null,
        "owner" text not null,
        "key" text not null,
        "fingerprint" text not null,
        "answer" text null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "owner", "key")
      );

      create index "idempotency_keys_created_at_index" on "idempotency_keys" ("created_at");

      create table "interaction_receipts" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      create index "interaction_receipts_created_at_index" on "interaction_receipts" ("created_at");

      create table "ledger_accounts" (
        "guild_id" bigint not null,
        "kind" text not null,
        "owner_id" bigint not null,
        "balance" bigint not null,
        primary key ("guild_id", "kind", "owner_id")
      );

      create table "ledger_entries" (
        "guild_id" bigint not null,
        "posting_id" bigint not null,
        "line" int not null,
        "id" bigserial not null,
        "account_kind" text not null,
        "owner_id" bigint not null,
        "amount" bigint not null,
        "balance_after" bigint null,
        primary key ("guild_id", "posting_id", "line")
      );

      create index "ledger_entries_history" on "ledger_entries" ("guild_id", "account_kind", "owner_id", "id")
        where balance_after is not null;

      create table "ledger_postings" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "key" text not null,
        "kind" text not null,
        "reason" text null,
        "actor_type" text not null,
        "actor_id" bigint null,
        "reverses_id" bigint null,
        "entry_count" int not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      alter table "ledger_postings" add constraint "ledger_postings_key" unique ("guild_id", "key");

      create unique index "ledger_postings_reversal" on "ledger_postings" ("guild_id", "reverses_id")
        where reverses_id is not null;

      create table "members" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "username" text not null,
        "display_name" text not null,
        "avatar" text null,
        "role_ids" bigint[] not null,
        "is_bot" boolean not null,
        "is_boosting" boolean not null,
        "wears_tag" boolean null,
        "joined_at" timestamptz(3) null,
        "left_at" timestamptz(3) null,
        "updated_at" timestamptz(3) not null,
        primary key ("guild_id", "user_id")
      );

      create table "module_settings" (
        "guild_id" bigint not null,
        "module" text not null,
        "overrides" jsonb not null,
        "updated_at" timestamptz(3) not null,
        primary key ("guild_id", "module")
      );

      create table "outbox" (
        "id" bigserial not null,
        "guild_id" bigint not null,
        "job" text not null,
        "payload" jsonb not null,
        "key" text null,
        "queue" text not null,
        "lane" text not null,
        "state" text not null,
        "due_at" timestamptz(3) not null,
        "attempts" int not null default 0,
        "claim" int not null default 0,
        "lease_ends_at" timestamptz(3) null,
        "last_error" text null,
        primary key ("id", "guild_id")
      );

      create index "outbox_due" on "outbox" ("due_at")
        where state in ('scheduled', 'retrying');

      create index "outbox_ready" on "outbox" ("queue", "lane", "id")
        where state = 'ready';

      create index "outbox_leased" on "outbox" ("lane")
        where state in ('queued', 'running');

      create unique index "outbox_waiting_key" on "outbox" ("guild_id", "job", "key")
        where key is not null and claim = 0;

      create table "problems" (
        "guild_id" bigint not null,
        "key" text not null,
        "code" text not null,
        "message" text not null,
        "fix" text not null,
        "occurrences" int not null,
        "first_seen_at" timestamptz(3) not null,
        "last_seen_at" timestamptz(3) not null,
        primary key ("guild_id", "key")
      );

      create table "roles" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "name" text not null,
        "position" int not null,
        "permissions" text not null,
        "is_managed" boolean not null,
        primary key ("guild_id", "id")
      );

      create table "role_grants" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "role_id" bigint not null,
        "source" text not null,
        primary key ("guild_id", "user_id", "role_id", "source")
      );

      create index "role_grants_guild_id_source_index" on "role_grants" ("guild_id", "source");

      create table "voltage_scores" (
        "guild_id" bigint not null,
        "cycle" int not null,
        "user_id" bigint not null,
        "voltage" bigint not null,
        "reached_at" timestamptz(3) null,
        "last_message_at" timestamptz(3) null,
        "last_reaction_at" timestamptz(3) null,
        "last_channel_id" bigint null,
        "last_worth" int null,
        "voice_rest_ms" int null,
        primary key ("guild_id", "cycle", "user_id")
      );

      create table "shard_checkpoints" (
        "shard_id" int not null,
        "shard_count" int not null,
        "intents" int not null,
        "session_id" text not null,
        "resume_url" text not null,
        "sequence" bigint not null,
        "batch_id" bigint not null,
        primary key ("shard_id")
      );

      create table "voltage_sources" (
        "guild_id" bigint not null,
        "cycle" int not null,
        "channel_id" bigint not null,
        "source" text not null,
        "voltage" bigint not null,
        primary key ("guild_id", "cycle", "channel_id", "source")
      );

      create table "voice_states" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "channel_id" bigint not null,
        "is_muted" boolean not null,
        "is_deafened" boolean not null,
        "is_streaming" boolean not null,
        "counted_until" timestamptz(3) not null,
        primary key ("guild_id", "user_id")
      );

      create table "voltage_bans" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "user_id" bigint not null,
        "reason" text not null,
        "is_automatic" boolean not null,
        "placed_by" bigint null,
        "placed_at" timestamptz(3) not null,
        "lifted_by" bigint null,
        "lifted_at" timestamptz(3) null,
        "lift_reason" text null,
        primary key ("guild_id", "id")
      );

      create unique index "voltage_bans_active" on "voltage_bans" ("guild_id", "user_id")
        where lifted_at is null;

      alter table "api_keys" enable row level security;

      create policy "own_guild" on "api_keys"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "audit_entries" enable row level security;

      create policy "own_guild" on "audit_entries"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "channels" enable row level security;

      create policy "own_guild" on "channels"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "voltage_reactions" enable row level security;

      create policy "own_guild" on "voltage_reactions"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "voltage_cycles" enable row level security;

      create policy "own_guild" on "voltage_cycles"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "voltage_winners" enable row level security;

      create policy "own_guild" on "voltage_winners"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "guilds" enable row level security;

      create policy "own_guild" on "guilds"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "idempotency_keys" enable row level security;

      create policy "own_guild" on "idempotency_keys"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "interaction_receipts" enable row level security;

      create policy "own_guild" on "interaction_receipts"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "ledger_accounts" enable row level security;

      create policy "own_guild" on "ledger_accounts"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "ledger_entries" enable row level security;

      create policy "own_guild" on "ledger_entries"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "ledger_postings" enable row level security;

      create policy "own_guild" on "ledger_postings"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "members" enable row level security;

      create policy "own_guild" on "members"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "module_settings" enable row level security;

      create policy "own_guild" on "module_settings"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "outbox" enable row level security;

      create policy "own_guild" on "outbox"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "problems" enable row level security;

      create policy "own_guild" on "problems"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "roles" enable row level security;

      create policy "own_guild" on "roles"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "role_grants" enable row level security;

      create policy "own_guild" on "role_grants"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "voltage_scores" enable row level security;

      create policy "own_guild" on "voltage_scores"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "shard_checkpoints" enable row level security;

      alter table "voltage_sources" enable row level security;

      create policy "own_guild" on "voltage_sources"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "voice_states" enable row level security;

      create policy "own_guild" on "voice_states"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "voltage_bans" enable row level security;

      create policy "own_guild" on "voltage_bans"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);

    // Room in each page lets a busy row be rewritten in place, without touching an index.
    this.addSql(`
      alter table "voltage_scores" set (fillfactor = 60);
      alter table "voltage_sources" set (fillfactor = 50);
      alter table "voice_states" set (fillfactor = 50);
    `);
  }
}
