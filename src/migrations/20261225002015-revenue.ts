import { Migration } from '@mikro-orm/migrations';

export class Revenue extends Migration {
  override up(): void {
    this.addSql(`
      create table "seat_payments" (
        "invoice_id" text not null,
        "mode" text not null,
        "currency" text not null,
        "amount" bigint not null,
        "returned" bigint not null,
        "paid_at" timestamptz(3) not null,
        primary key ("invoice_id")
      );

      create index "seat_payments_paid_at_index" on "seat_payments" ("paid_at");

      create table "seat_stage_changes" (
        "id" bigint not null,
        "seat_id" bigint not null,
        "old_stage" text not null,
        "new_stage" text not null,
        "changed_at" timestamptz(3) not null,
        primary key ("id")
      );

      create index "seat_stage_changes_seat_id_index" on "seat_stage_changes" ("seat_id");

      alter table "seat_payments" add constraint "seat_payments_amounts" check (returned between 0 and amount);

      alter table "seat_payments" enable row level security;

      alter table "seat_stage_changes" add constraint "seat_stage_changes_seat_id_foreign" foreign key ("seat_id") references "seats" ("id") on delete cascade;

      alter table "seat_stage_changes" add constraint "seat_stage_changes_differ" check (old_stage <> new_stage);

      insert into seat_stage_changes (id, seat_id, old_stage, new_stage, changed_at)
      select id, id, 'none', case when status = 'trialing' then 'trial' else 'paying' end, created_at
      from seats
      where provider <> 'operator' and status in ('trialing', 'active', 'past_due');

      alter table "seat_stage_changes" enable row level security;
    `);
  }
}
