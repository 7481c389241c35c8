import { Migration } from '@mikro-orm/migrations';

export class Foundations extends Migration {
  override up(): void {
    // Roles belong to the whole server, so another database may have made this one already.
    this.addSql(`
      do $$
      begin
        if not exists (select from pg_roles where rolname = 'galvan_tenant') then
          create role galvan_tenant nologin;
        end if;
      exception when duplicate_object or unique_violation then
        null;
      end $$;

      do $$
      begin
        set local role galvan_tenant;
        reset role;
      exception when insufficient_privilege then
        grant galvan_tenant to current_user;
      end $$;

      grant usage on schema public to galvan_tenant;

      alter default privileges in schema public
        grant select, insert, update, delete on tables to galvan_tenant;

      alter default privileges in schema public grant usage on sequences to galvan_tenant;

      create function instant_of(millis bigint) returns timestamptz
        language sql immutable parallel safe
        return to_timestamp(millis::float8 / 1000);

      create function millis_of(instant timestamptz) returns float8
        language sql stable parallel safe
        return round(date_part('epoch', instant) * 1000);
    `);
  }
}
