import { Migration } from '@mikro-orm/migrations';

export class TimeOfRefusal extends Migration {
  override up(): void {
    this.addSql(`
      alter table "discord_refusals" add "refused_at" timestamptz(3) null;
    `);
  }
}
