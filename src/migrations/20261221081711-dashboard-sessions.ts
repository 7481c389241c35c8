import { Migration } from '@mikro-orm/migrations';

export class DashboardSessions extends Migration {
  override up(): void {
    this.addSql(`
      create table "dashboard_sessions" (
        "hash" text not null,
        "user_id" bigint not null,
        "name" text not null,
        "avatar" text null,
        "guilds" jsonb not null,
        "expires_at" timestamptz(3) not null,
        primary key ("hash")
      );

      create index "dashboard_sessions_user_id_index" on "dashboard_sessions" ("user_id");

      alter table "dashboard_sessions" enable row level security;
    `);
  }
}
