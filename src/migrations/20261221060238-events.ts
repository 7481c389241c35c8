import { Migration } from '@mikro-orm/migrations';

export class Events extends Migration {
  override up(): void {
    this.addSql(`
      create table "events" (
        "guild_id" bigint not null,
        "id" bigint not null,
        "type" text not null,
        "data" jsonb not null,
        "position" bigint null,
        "created_at" timestamptz(3) not null,
        primary key ("guild_id", "id")
      );

      create index "events_created_at_index" on "events" ("created_at");

      create index "events_feed" on "events" ("guild_id", "position", "id");

      alter table "events" enable row level security;

      create policy "own_guild" on "events"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);
  }
}
