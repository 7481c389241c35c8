import { Migration } from '@mikro-orm/migrations';

export class XpLadders extends Migration {
  override up(): void {
    this.addSql(`
      create table "xp_ladders" (
        "guild_id" bigint not null,
        "is_ready" boolean not null default false,
        primary key ("guild_id")
      );

      create table "xp_ladder_moves" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "transaction_id" bigint not null,
        primary key ("guild_id", "user_id", "transaction_id")
      );

      create table "xp_ladder_places" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "minus_xp" bigint not null,
        primary key ("guild_id", "user_id")
      );

      create index "xp_ladder_order" on "xp_ladder_places" ("guild_id", "minus_xp", "user_id");

      create table "xp_ladder_rungs" (
        "guild_id" bigint not null,
        "minus_xp" bigint not null,
        "user_id" bigint not null,
        "size" int not null,
        primary key ("guild_id", "minus_xp", "user_id")
      );

      alter table "xp_ladders" enable row level security;

      create policy "own_guild" on "xp_ladders"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "xp_ladder_moves" enable row level security;

      create policy "own_guild" on "xp_ladder_moves"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "xp_ladder_places" enable row level security;

      create policy "own_guild" on "xp_ladder_places"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);

      alter table "xp_ladder_rungs" enable row level security;

      create policy "own_guild" on "xp_ladder_rungs"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);

    this.addSql(`
      create function xp_ladder_note_changes() returns trigger language plpgsql as $$
      begin
        insert into xp_ladder_moves (guild_id, user_id, transaction_id)
        select guild_id, user_id, txid_current() from changed
        where guild_id = any (array(select guild_id from xp_ladders))
        on conflict do nothing;
        return null;
      end $$;

      create trigger ladder_inserts after insert on member_xp referencing new table as changed
        for each statement execute function xp_ladder_note_changes();

      create trigger ladder_updates after update on member_xp referencing new table as changed
        for each statement execute function xp_ladder_note_changes();

      create trigger ladder_deletes after delete on member_xp referencing old table as changed
        for each statement execute function xp_ladder_note_changes();

      create function xp_ladder_note_presence() returns trigger language plpgsql as $$
      begin
        insert into xp_ladder_moves (guild_id, user_id, transaction_id)
        select guild_id, new.user_id, txid_current() from xp_ladders where guild_id = new.guild_id
        on conflict do nothing;
        return null;
      end $$;

      create trigger ladder_inserts after insert on members
        for each row when (new.left_at is not null) execute function xp_ladder_note_presence();

      create trigger ladder_updates after update of left_at on members
        for each row when (old.left_at is distinct from new.left_at)
        execute function xp_ladder_note_presence();
    `);
  }
}
