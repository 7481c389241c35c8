import { Migration } from '@mikro-orm/migrations';

export class SecretRecord extends Migration {
  override up(): void {
    this.addSql(`
      create table "secret_record" (
        "id" int not null,
        "fingerprint" text not null,
        primary key ("id")
      );

      alter table "secret_record" enable row level security;
    `);
  }
}
