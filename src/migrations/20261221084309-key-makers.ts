import { Migration } from '@mikro-orm/migrations';

export class KeyMakers extends Migration {
  override up(): void {
    this.addSql(`
      alter table "api_keys" add "maker_id" bigint null;
    `);
  }
}
