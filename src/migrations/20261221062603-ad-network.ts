import { Migration } from '@mikro-orm/migrations';

export class AdNetwork extends Migration {
  override up(): void {
    this.addSql(`
      create table "ad_campaigns" (
        "id" bigint not null,
        "advertiser_id" bigint not null,
        "name" text not null,
        "banner_url" text not null,
        "button_name" text not null,
        "embed_color" text not null,
        "languages" text[] not null,
        "created_at" timestamptz(3) not null,
        "destination_url" text null,
        "approved_url" text null,
        "target_type" text not null,
        "target_guild_id" bigint null,
        "stay_seconds" int null,
        "questions" jsonb not null,
        "topics" text[] not null,
        "devices" text[] not null,
        "bid" bigint not null,
        "total_budget" bigint null,
        "daily_budget" bigint null,
        "pacing" text not null,
        "starts_at" timestamptz(3) null,
        "ends_at" timestamptz(3) null,
        "review" text not null,
        "review_note" text null,
        "revision" int not null,
        "is_paused" boolean not null,
        "spent" bigint not null,
        "spend_day" int not null,
        "spent_that_day" bigint not null,
        "views" bigint not null,
        "charges" bigint not null,
        primary key ("id")
      );

      create index "ad_campaigns_advertiser_id_id_index" on "ad_campaigns" ("advertiser_id", "id");

      create index "ad_campaigns_target_guild" on "ad_campaigns" ("target_guild_id")
        where target_guild_id is not null;

      create table "ad_challenges" (
        "token" text not null,
        "publisher_id" bigint not null,
        "user_id" bigint not null,
        "answer_hash" text not null,
        "is_used" boolean not null,
        "expires_at" timestamptz(3) not null,
        primary key ("token")
      );

      create index "ad_challenges_expires_at_index" on "ad_challenges" ("expires_at");

      create table "ad_payouts" (
        "id" bigint not null,
        "publisher_id" bigint not null,
        "amount" bigint not null,
        "destination" text not null,
        "status" text not null,
        "transfer_id" text null,
        "failure_code" text null,
        "created_at" timestamptz(3) not null,
        primary key ("id")
      );

      create index "ad_payouts_publisher_id_id_index" on "ad_payouts" ("publisher_id", "id");

      create table "ad_purchases" (
        "payment_intent_id" text not null,
        "advertiser_id" bigint not null,
        "credited" bigint not null,
        "posting_id" bigint null,
        "version" int not null,
        "created_at" timestamptz(3) not null,
        primary key ("payment_intent_id")
      );

      create table "ad_strikes" (
        "publisher_id" bigint not null,
        "user_id" bigint not null,
        "count" int not null,
        "expires_at" timestamptz(3) not null,
        primary key ("publisher_id", "user_id")
      );

      create index "ad_strikes_expires_at_index" on "ad_strikes" ("expires_at");

      create table "ad_survey_responses" (
        "id" bigint not null,
        "campaign_id" bigint not null,
        "respondent" text not null,
        "answers" jsonb not null,
        "is_void" boolean not null,
        "created_at" timestamptz(3) not null,
        primary key ("id")
      );

      alter table "ad_survey_responses" add constraint "ad_survey_responses_respondent_unique" unique ("respondent");

      create index "ad_survey_responses_campaign_id_id_index" on "ad_survey_responses" ("campaign_id", "id");

      create table "ad_tallies" (
        "campaign_id" bigint not null,
        "day" int not null,
        "publisher_id" bigint not null,
        "bot_id" text not null,
        "advertiser_id" bigint not null,
        "views" int not null,
        "clicks" int not null,
        "charges" int not null,
        "spent" bigint not null,
        "earned" bigint not null,
        primary key ("campaign_id", "day", "publisher_id", "bot_id")
      );

      create index "ad_tallies_advertiser_id_day_index" on "ad_tallies" ("advertiser_id", "day");

      create index "ad_tallies_publisher_id_day_index" on "ad_tallies" ("publisher_id", "day");

      create table "ad_advertisers" (
        "id" bigint not null,
        "name" text not null,
        "owner_user_id" bigint null,
        "key_hash" text not null,
        "is_suspended" boolean not null,
        "created_at" timestamptz(3) not null,
        primary key ("id")
      );

      alter table "ad_advertisers" add constraint "ad_advertisers_key_hash_unique" unique ("key_hash");

      create table "ad_views" (
        "id" bigint not null,
        "publisher_id" bigint not null,
        "bot_id" text not null,
        "event_id" text not null,
        "event_type" text null,
        "user_id" bigint not null,
        "source_guild_id" bigint not null,
        "channel_id" bigint null,
        "message_id" text null,
        "campaign_id" bigint not null,
        "advertiser_id" bigint not null,
        "target_type" text not null,
        "target_guild_id" bigint null,
        "stay_seconds" int null,
        "price" bigint not null,
        "share_percent" int not null,
        "state" text not null,
        "served_at" timestamptz(3) not null,
        "confirmed_at" timestamptz(3) null,
        "clicked_at" timestamptz(3) null,
        "joined_at" timestamptz(3) null,
        "left_at" timestamptz(3) null,
        "charged_at" timestamptz(3) null,
        "posting_id" bigint null,
        primary key ("id")
      );

      create index "ad_views_served_at_index" on "ad_views" ("served_at");

      create index "ad_views_user" on "ad_views" ("user_id", "publisher_id", "served_at");

      create index "ad_views_guild" on "ad_views" ("publisher_id", "source_guild_id", "served_at");

      create unique index "ad_views_event" on "ad_views" ("publisher_id", "bot_id", "event_id")
        where confirmed_at is not null;

      create table "ad_house_ads" (
        "id" bigint not null,
        "name" text not null,
        "banner_url" text not null,
        "button_name" text not null,
        "embed_color" text not null,
        "languages" text[] not null,
        "created_at" timestamptz(3) not null,
        "destination_url" text not null,
        primary key ("id")
      );

      create table "ad_publishers" (
        "id" bigint not null,
        "name" text not null,
        "owner_user_id" bigint null,
        "key_hash" text not null,
        "is_suspended" boolean not null,
        "created_at" timestamptz(3) not null,
        "captcha_required" boolean not null,
        "serves_ads" boolean not null,
        "max_bots" int not null,
        "stripe_account_id" text null,
        "recent_clicks" int not null,
        "bots" jsonb not null,
        "minute_started_at" timestamptz(3) not null,
        "minute_requests" int not null,
        "minute_challenges" int not null,
        primary key ("id")
      );

      alter table "ad_publishers" add constraint "ad_publishers_key_hash_unique" unique ("key_hash");

      alter table "ad_campaigns" enable row level security;

      alter table "ad_challenges" enable row level security;

      alter table "ad_payouts" enable row level security;

      alter table "ad_purchases" enable row level security;

      alter table "ad_strikes" enable row level security;

      alter table "ad_survey_responses" enable row level security;

      alter table "ad_tallies" enable row level security;

      alter table "ad_advertisers" enable row level security;

      alter table "ad_views" enable row level security;

      alter table "ad_house_ads" enable row level security;

      alter table "ad_publishers" enable row level security;
    `);
  }
}
