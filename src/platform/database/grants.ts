import type pg from 'pg';
import { TENANT_ROLE } from './tables.js';

const ERASERS = ['ledger_erase_book', 'ledger_anonymize_wallet'];

/**
 * The statements that would give the tenant role exactly its rights again. A dump that was restored
 * without its privileges loses them.
 */
export async function missingGrants(client: pg.Client): Promise<string[]> {
  const role = await client.query('select from pg_roles where rolname = $1', [TENANT_ROLE]);
  if (!role.rowCount) return [`create role ${TENANT_ROLE} nologin`];

  const { rows } = await client.query<{ statement: string }>(
    `with relations as (
      select oid, relkind from pg_class
      where relnamespace = 'public'::regnamespace and pg_has_role(relowner, 'usage')
        and (relrowsecurity or (relkind = 'S' and relname <> 'migrations_id_seq')))
    select format('grant %I to current_user', $1::text) as statement
    where not pg_has_role($1::name, case
      when current_setting('server_version_num')::integer >= 160000 then 'set' else 'member' end)
    union all
    select format('grant usage on schema public to %I', $1::text)
    where not has_schema_privilege($1::name, 'public', 'usage')
    union all
    select format('grant select, insert, update, delete on %s to %I', oid::regclass, $1::text)
    from relations
    where relkind <> 'S' and not (
      select bool_and(has_table_privilege($1::name, oid, needed))
      from unnest(array['select', 'insert', 'update', 'delete']) as needed)
    union all
    select format('grant usage on sequence %s to %I', oid::regclass, $1::text)
    from relations
    where case when relkind = 'S' then not has_sequence_privilege($1::name, oid, 'usage') end
    union all
    select format('revoke execute on function %s from public, %I', oid::regprocedure, $1::text)
    from pg_proc
    where pronamespace = 'public'::regnamespace and proname = any ($2)
      and has_function_privilege($1::name, oid, 'execute')`,
    [TENANT_ROLE, ERASERS],
  );
  return rows.map(({ statement }) => statement);
}

/** Returns how many statements that took. */
export async function repairGrants(client: pg.Client): Promise<number> {
  let count = 0;
  // A role that was missing gets its rights in the second round.
  for (let round = 0; round < 2; round += 1) {
    const statements = await missingGrants(client);
    if (statements.length === 0) break;
    await client.query(statements.join(';'));
    count += statements.length;
  }
  return count;
}
