import { Migration } from '@mikro-orm/migrations';

export class TrialsAndOpenCheckouts extends Migration {
  override up(): void {
    this.addSql(`
      create table "open_checkouts" (
        "session_id" text not null,
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "order_hash" text not null,
        "created_at" timestamptz(3) not null,
        primary key ("session_id")
      );

      create index "open_checkouts_guild_id_user_id_index" on "open_checkouts" ("guild_id", "user_id");

      create table "used_trials" (
        "used_by" text not null,
        "discord_id" bigint not null,
        "seat_id" bigint not null,
        primary key ("used_by", "discord_id", "seat_id")
      );

      alter table "open_checkouts" enable row level security;

      alter table "used_trials" add constraint "used_trials_seat_id_foreign" foreign key ("seat_id") references "seats" ("id");

      alter table "used_trials" add constraint "used_trials_used_by_check" check (used_by in ('buyer', 'server'));

      alter table "used_trials" enable row level security;
    `);

    // No record says which earlier subscriptions began with a trial, so each counts as one.
    this.addSql(`
      insert into used_trials (used_by, discord_id, seat_id)
      select 'buyer', user_id, id from seats where provider = 'stripe' and user_id is not null
      union
      select 'server', guild_id, id from seats where provider = 'stripe' and guild_id is not null
      union
      select 'server', entry.guild_id, seat.id
      from audit_entries as entry
      join seats as seat on seat.id::text = entry.details ->> 'seat_id'
      where entry.action = 'seat.activated' and seat.provider = 'stripe';
    `);
  }
}
