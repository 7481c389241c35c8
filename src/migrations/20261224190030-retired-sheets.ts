import { Migration } from '@mikro-orm/migrations';

export class RetiredSheets extends Migration {
  override up(): void {
    this.addSql(`
      create table "retired_sheets" (
        "guild_id" bigint not null,
        "spreadsheet_id" text not null,
        "removed_at" timestamptz(3) null,
        primary key ("guild_id", "spreadsheet_id")
      );

      alter table "retired_sheets" enable row level security;

      create policy "own_guild" on "retired_sheets"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);
  }
}
