import { Migration } from '@mikro-orm/migrations';

export class ThreadArchiveTime extends Migration {
  override up(): void {
    this.addSql(`
      alter table "channels" add "archived_at" timestamptz(3) null;

      update channels set archived_at = now() where is_archived;

      create index "channels_archived_names" on "channels" ("archived_at")
        where archived_at is not null and name <> '';
    `);
  }
}
