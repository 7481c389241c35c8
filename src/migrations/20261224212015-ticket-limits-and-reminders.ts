import { Migration } from '@mikro-orm/migrations';

export class TicketLimitsAndReminders extends Migration {
  override up(): void {
    this.addSql(`
      create table "ticket_openings" (
        "guild_id" bigint not null,
        "ticket_id" bigint not null,
        "user_id" bigint not null,
        "opened_at" timestamptz(3) not null,
        primary key ("guild_id", "ticket_id")
      );

      create index "ticket_openings_guild_id_user_id_index" on "ticket_openings" ("guild_id", "user_id");

      alter table "tickets" add "reminders" int not null default 0, add "reminded_at" timestamptz(3) null, add "opener_left_at" timestamptz(3) null;

      insert into "ticket_openings" ("guild_id", "ticket_id", "user_id", "opened_at")
      select "guild_id", "id", "user_id", "created_at" from "tickets"
      where "status" <> 'closed' and "user_id" is not null;

      alter table "ticket_openings" enable row level security;

      create policy "own_guild" on "ticket_openings"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);
  }
}
