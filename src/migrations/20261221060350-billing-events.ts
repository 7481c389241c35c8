import { Migration } from '@mikro-orm/migrations';

export class BillingEvents extends Migration {
  override up(): void {
    this.addSql(`
      create table "billing_events" (
        "provider" text not null,
        "id" text not null,
        "type" text not null,
        "body" text not null,
        "received_at" timestamptz(3) not null,
        primary key ("provider", "id")
      );

      create index "billing_events_received_at_index" on "billing_events" ("received_at");

      alter table "billing_events" enable row level security;
    `);
  }
}
