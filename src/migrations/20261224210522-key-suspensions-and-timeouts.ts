import { Migration } from '@mikro-orm/migrations';

export class KeySuspensionsAndTimeouts extends Migration {
  override up(): void {
    this.addSql(`
      alter table "api_keys" add "suspended_at" timestamptz(3) null;

      alter table "members" add "timed_out_until" timestamptz(3) null;
    `);
  }
}
