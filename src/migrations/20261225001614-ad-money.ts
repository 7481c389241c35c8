import { Migration } from '@mikro-orm/migrations';

export class AdMoney extends Migration {
  override up(): void {
    this.addSql(`
      create table "ad_withheld_earnings" (
        "payment_intent_id" text not null,
        "publisher_id" bigint not null,
        "day" int not null,
        "frozen" bigint not null,
        "cancelled" bigint not null,
        "unpaid" bigint not null,
        primary key ("payment_intent_id", "publisher_id", "day")
      );

      create index "ad_withheld_earnings_publisher_id_index" on "ad_withheld_earnings" ("publisher_id");

      alter table "ad_payouts" add "mode" text null, add "first_held_day" int null, add "was_tried" boolean not null default true, add "reversed" bigint not null default '0', add "released" bigint not null default '0';

      alter table "ad_payouts" add constraint "ad_payouts_reversal" check (released >= 0 and reversed >= released and amount >= reversed);

      alter table "ad_purchases" add "mode" text null, add "disputed" bigint not null default '0', add "contest" text null, add "flagged_at" timestamptz(3) null, add "flag_id" bigint null, add "released_at" timestamptz(3) null, add "removed_at" timestamptz(3) null, add "needs_recount" boolean not null default false;

      create index "ad_purchases_advertiser_id_index" on "ad_purchases" ("advertiser_id");

      alter table "ad_purchases" add constraint "ad_purchases_flag_id_unique" unique ("flag_id");

      alter table "ad_purchases" add constraint "ad_purchases_amounts" check (credited >= 0 and disputed >= 0);

      alter table "ad_publishers" add "stripe_account_mode" text null, add "stripe_account_readiness" text null, add "onboarded_at" timestamptz(3) null;

      alter table "ad_withheld_earnings" add constraint "ad_withheld_earnings_payment_intent_id_foreign" foreign key ("payment_intent_id") references "ad_purchases" ("payment_intent_id");

      alter table "ad_withheld_earnings" add constraint "ad_withheld_earnings_publisher_id_foreign" foreign key ("publisher_id") references "ad_publishers" ("id");

      alter table "ad_withheld_earnings" add constraint "ad_withheld_earnings_amounts" check (frozen >= 0 and cancelled >= 0 and unpaid >= frozen + cancelled);

      alter table "ad_withheld_earnings" enable row level security;
    `);
  }
}
