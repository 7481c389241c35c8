import { Migration } from '@mikro-orm/migrations';

export class SanctionsAndThreadLocks extends Migration {
  override up(): void {
    this.addSql(`
      alter table "moderation_channel_locks" add "was_thread_locked" boolean null;

      alter table "moderation_cases" add "earlier_timeout" timestamptz(3) null, add "replaced_by" bigint null, add "awaits_return" boolean not null default false;

      create index "moderation_cases_awaiting_return" on "moderation_cases" ("guild_id", "user_id")
        where awaits_return;

      alter table "moderation_pending_actions" add "earlier_timeout" timestamptz(3) null, add "case_id" bigint null;
    `);
  }
}
