import { Migration } from '@mikro-orm/migrations';

export class ShardLeases extends Migration {
  override up(): void {
    this.addSql(`
      create table "gateway_processes" (
        "id" uuid not null,
        "expires_at" timestamptz(3) not null,
        primary key ("id")
      );

      create table "identify_buckets" (
        "bucket" int not null,
        "free_at" timestamptz(3) not null,
        primary key ("bucket")
      );

      create table "shard_leases" (
        "shard_id" int not null,
        "holder_id" uuid null,
        "identified_at" timestamptz(3) null,
        primary key ("shard_id")
      );

      alter table "gateway_processes" enable row level security;

      alter table "identify_buckets" enable row level security;

      alter table "shard_leases" enable row level security;
    `);
  }
}
