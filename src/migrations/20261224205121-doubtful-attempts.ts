import { Migration } from '@mikro-orm/migrations';

export class DoubtfulAttempts extends Migration {
  override up(): void {
    this.addSql(`
      alter table "outbox" add "in_doubt_since" timestamptz(3) null, add "in_doubt_until" timestamptz(3) null;
    `);
  }
}
