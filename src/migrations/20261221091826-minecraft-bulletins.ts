import { Migration } from '@mikro-orm/migrations';

export class MinecraftBulletins extends Migration {
  override up(): void {
    this.addSql(`
      create table "minecraft_bulletins" (
        "guild_id" bigint not null,
        "address" text not null,
        "is_online" boolean not null,
        "since" timestamptz(3) not null,
        "checked_at" timestamptz(3) not null,
        "channel_id" bigint not null,
        "message_id" bigint null,
        "digest" text null,
        "drawn_at" timestamptz(3) null,
        primary key ("guild_id")
      );

      alter table "minecraft_bulletins" enable row level security;

      create policy "own_guild" on "minecraft_bulletins"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);
  }
}
