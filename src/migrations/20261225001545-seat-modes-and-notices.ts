import { Migration } from '@mikro-orm/migrations';

export class SeatModesAndNotices extends Migration {
  override up(): void {
    this.addSql(`
      create table "seat_notices" (
        "id" bigint not null,
        "seat_id" bigint not null,
        "kind" text not null,
        "occasion" timestamptz(3) not null,
        "lowered_guild_id" bigint null,
        "lowered_to" text null,
        "created_at" timestamptz(3) not null,
        primary key ("id")
      );

      create index "seat_notices_created_at_index" on "seat_notices" ("created_at");

      alter table "seat_notices" add constraint "seat_notices_seat_id_kind_occasion_unique" unique ("seat_id", "kind", "occasion");

      alter table "seats" add "stripe_mode" text null, add "fingerprint" text null;

      alter table "seats" add constraint "seats_stripe_mode_check" check (stripe_mode is null or (provider = 'stripe' and stripe_mode in ('test', 'live')));

      alter table "whop_verdicts" add "status" text null;

      alter table "seat_notices" add constraint "seat_notices_seat_id_foreign" foreign key ("seat_id") references "seats" ("id") on delete cascade;

      alter table "seat_notices" add constraint "seat_notices_kind_check" check (kind in ('trial_ending', 'grant_ending', 'payment_failed', 'lapsed'));

      alter table "seat_notices" add constraint "seat_notices_lowered_check" check ((lowered_guild_id is null) = (lowered_to is null) and (lowered_to is null or kind = 'lapsed'));

      alter table "seat_notices" enable row level security;
    `);
  }
}
