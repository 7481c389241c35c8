import { Migration } from '@mikro-orm/migrations';

export class AddConstraint extends Migration {
  override up(): void {
    // Adds a CHECK or a foreign key, and lets the rows stay that break it. NOT VALID does that for a
    // foreign key. It would not for a CHECK, which is tested at every update of a row, so there the
    // rule excepts those rows. It names them by a hash, since a key can hold a member's id.
    this.addSql(`
      create procedure add_constraint(p_table text, p_name text, p_definition text)
      language plpgsql as $$
      declare
        addition text := format('alter table %I add constraint %I ', p_table, p_name);
        rule text := substring(p_definition from '(?i)^check (.*)$');
        row_hash text;
        excepted text[];
      begin
        execute addition || p_definition;
      exception
        when foreign_key_violation then
          execute addition || p_definition || ' not valid';
        when check_violation then
          select format('md5(%s)', string_agg(
            format(case when atttypid = 'timestamptz'::regtype
              then 'extract(epoch from %I)::text' else '%I::text' end, attname),
            $join$ || ' ' || $join$ order by attnum))
          into row_hash
          from pg_index join pg_attribute on attrelid = indrelid and attnum = any (indkey)
          where indrelid = quote_ident(p_table)::regclass and indisprimary;

          execute format('select array_agg(%s) from %I where not %s', row_hash, p_table, rule)
          into excepted;
          execute addition || format('check (%s or %s = any (%L::text[]))', rule, row_hash, excepted);
      end $$;
    `);
  }
}
