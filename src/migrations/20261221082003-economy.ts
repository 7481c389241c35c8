import { Migration } from '@mikro-orm/migrations';

export class Economy extends Migration {
  override up(): void {
    this.addSql(`
      create table "claim_rules" (
        "guild_id" bigint not null,
        "kind" text not null,
        "role_id" bigint not null,
        "amount" bigint not null,
        "interval_minutes" int null,
        "is_enabled" boolean not null,
        primary key ("guild_id", "kind", "role_id")
      );

      create table "duels" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "challenger_id" bigint not null,
        "opponent_id" bigint null,
        "stake" bigint not null,
        "fee" bigint not null,
        "status" text not null,
        "winner_id" bigint null,
        "payout" bigint null,
        "bonus" bigint null,
        "winner_streak" int null,
        "created_at" timestamptz(3) not null,
        "expires_at" timestamptz(3) not null,
        "closed_at" timestamptz(3) null,
        primary key ("guild_id", "id")
      );

      create index "duels_closed_at_index" on "duels" ("closed_at");

      create unique index "duels_one_open" on "duels" ("guild_id", "challenger_id")
        where status = 'open';

      create table "duel_streaks" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "streak" int not null,
        "best_streak" int not null,
        "wins" int not null,
        "losses" int not null,
        primary key ("guild_id", "user_id")
      );

      create table "raffle_follow_checks" (
        "guild_id" bigint not null,
        "raffle_id" bigint not null,
        "user_id" bigint not null,
        "x_user_id" text null,
        "follows" jsonb not null,
        "attempts" int not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "raffle_id", "user_id")
      );

      alter table "raffle_follow_checks" add constraint "raffle_follow_checks_account" unique ("guild_id", "raffle_id", "x_user_id");

      create table "last_claims" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "kind" text not null,
        "role_id" bigint not null,
        "claimed_at" timestamptz(3) not null,
        "available_at" timestamptz(3) not null,
        primary key ("guild_id", "user_id", "kind", "role_id")
      );

      create index "last_claims_available_at_index" on "last_claims" ("available_at");

      create table "raffles" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "name" text not null,
        "description" text null,
        "cost" bigint not null,
        "winner_count" int not null,
        "required_role_id" bigint null,
        "multipliers" jsonb not null,
        "required_follows" jsonb not null,
        "channel_id" bigint null,
        "status" text not null,
        "entrant_count" int not null,
        "ticket_count" int not null,
        "pot" bigint not null,
        "seed_hash" text not null,
        "sealed_seed" text not null,
        "seed" text null,
        "created_at" timestamptz(3) not null,
        "ends_at" timestamptz(3) not null,
        "closed_at" timestamptz(3) null,
        primary key ("guild_id", "id")
      );

      create index "raffles_closed_at_index" on "raffles" ("closed_at");

      create table "raffle_entries" (
        "guild_id" bigint not null,
        "raffle_id" bigint not null,
        "number" int not null,
        "user_id" bigint null,
        "tickets" int not null,
        "paid" bigint not null,
        "round" int null,
        "prize" bigint null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "raffle_id", "number")
      );

      alter table "raffle_entries" add constraint "raffle_entries_once" unique ("guild_id", "raffle_id", "user_id");

      create table "point_resets" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "posting_id" bigint null,
        "reason" text null,
        "is_automatic" boolean not null,
        "wallet_count" int not null,
        "total" bigint not null,
        "created_by" bigint null,
        "created_at" timestamptz(3) not null,
        "reversed_at" timestamptz(3) null,
        primary key ("guild_id", "id")
      );

      create table "rewarded_reactions" (
        "guild_id" bigint not null,
        "message_id" bigint not null,
        "user_id" bigint not null,
        "amount" bigint not null,
        "is_paid" boolean not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "message_id", "user_id")
      );

      create index "rewarded_reactions_created_at_index" on "rewarded_reactions" ("created_at");

      create index "rewarded_reactions_unpaid" on "rewarded_reactions" ("guild_id")
        where not is_paid;

      create table "scheduled_resets" (
        "guild_id" bigint not null,
        "anchor_at" timestamptz(3) not null,
        "due_at" timestamptz(3) not null,
        primary key ("guild_id")
      );

      create table "shop_items" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "name" text not null,
        "description" text null,
        "price" bigint not null,
        "stock" int null,
        "weekly_limit" int null,
        "granted_role_id" bigint null,
        "required_role_id" bigint null,
        "is_enabled" boolean not null,
        primary key ("guild_id", "id")
      );

      create table "shop_purchases" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "item_id" bigint not null,
        "item_name" text not null,
        "user_id" bigint not null,
        "price" bigint not null,
        "granted_role_id" bigint null,
        "status" text not null,
        "created_at" timestamptz(3) not null,
        "closed_at" timestamptz(3) null,
        primary key ("guild_id", "id")
      );

      create index "shop_purchases_closed_at_index" on "shop_purchases" ("closed_at");

      create index "shop_purchases_guild_id_user_id_item_id_index" on "shop_purchases" ("guild_id", "user_id", "item_id");

      create table "vouchers" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "denomination" bigint not null,
        "name" text not null,
        "description" text null,
        "price" bigint null,
        "weekly_limit" int null,
        "is_enabled" boolean not null,
        "stock" int not null,
        "sold_count" int not null,
        primary key ("guild_id", "id")
      );

      alter table "vouchers" add constraint "vouchers_denomination" unique ("guild_id", "denomination");

      create table "voucher_codes" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "voucher_id" bigint not null,
        "sealed" text not null,
        "fingerprint" text not null,
        "is_sold" boolean not null,
        primary key ("guild_id", "id")
      );

      create index "voucher_codes_guild_id_voucher_id_is_sold_id_index" on "voucher_codes" ("guild_id", "voucher_id", "is_sold", "id");

      alter table "voucher_codes" add constraint "voucher_codes_once" unique ("guild_id", "fingerprint");

      create table "voucher_purchases" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "voucher_id" bigint not null,
        "code_id" bigint not null,
        "user_id" bigint null,
        "name" text not null,
        "denomination" bigint not null,
        "price" bigint not null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      create index "voucher_purchases_guild_id_user_id_index" on "voucher_purchases" ("guild_id", "user_id");

      alter table "voucher_purchases" add constraint "voucher_purchases_code" unique ("guild_id", "code_id");

      alter table "claim_rules" enable row level security;

      create policy "own_guild" on "claim_rules"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "duels" enable row level security;

      create policy "own_guild" on "duels"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "duel_streaks" enable row level security;

      create policy "own_guild" on "duel_streaks"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "raffle_follow_checks" enable row level security;

      create policy "own_guild" on "raffle_follow_checks"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "last_claims" enable row level security;

      create policy "own_guild" on "last_claims"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "raffles" enable row level security;

      create policy "own_guild" on "raffles"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "raffle_entries" enable row level security;

      create policy "own_guild" on "raffle_entries"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "point_resets" enable row level security;

      create policy "own_guild" on "point_resets"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "rewarded_reactions" enable row level security;

      create policy "own_guild" on "rewarded_reactions"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "scheduled_resets" enable row level security;

      create policy "own_guild" on "scheduled_resets"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "shop_items" enable row level security;

      create policy "own_guild" on "shop_items"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "shop_purchases" enable row level security;

      create policy "own_guild" on "shop_purchases"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "vouchers" enable row level security;

      create policy "own_guild" on "vouchers"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "voucher_codes" enable row level security;

      create policy "own_guild" on "voucher_codes"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "voucher_purchases" enable row level security;

      create policy "own_guild" on "voucher_purchases"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);
  }
}
