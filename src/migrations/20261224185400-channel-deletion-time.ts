import { Migration } from '@mikro-orm/migrations';

export class ChannelDeletionTime extends Migration {
  override up(): void {
    this.addSql(`
      alter table "channels" add "deleted_at" timestamptz(3) null;

      update channels set deleted_at = now()
      where is_deleted or (type in (10, 11, 12) and (guild_id, parent_id) in (
        select guild_id, id from channels where is_deleted));

      delete from outbox where job = 'guilds.prune_member_requests';

      create index "channels_deleted_names" on "channels" ("deleted_at")
        where deleted_at is not null and name <> '';
    `);
  }
}
