import { Migration } from '@mikro-orm/migrations';

export class AcceptedPolicies extends Migration {
  override up(): void {
    this.addSql(`
      alter table "ad_advertisers" add "accepted_policies" jsonb null;

      alter table "ad_publishers" add "accepted_policies" jsonb null;
    `);
  }
}
