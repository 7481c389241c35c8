import type pg from 'pg';

/** What the migrations make by hand, and the entities do not describe. A test keeps it complete. */
export const ROUTINES = [
  'add_constraint()',
  'instant_of()',
  'millis_of()',
  'ledger_anonymize_wallet()',
  'ledger_check_balanced()',
  'ledger_check_lines()',
  'ledger_erase_book()',
  'ledger_keeps_balance()',
  'ledger_post()',
  'ledger_post_many()',
  'ledger_refuse_edit()',
  'xp_ladder_note_changes()',
  'xp_ladder_note_presence()',
  'ledger_entries.append_only',
  'ledger_entries.own_lines',
  'ledger_postings.append_only',
  'ledger_postings.balanced',
  'member_xp.ladder_deletes',
  'member_xp.ladder_inserts',
  'member_xp.ladder_updates',
  'members.ladder_inserts',
  'members.ladder_updates',
];

/** The functions, and the triggers that fire. */
export async function workingRoutines(client: pg.Client): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(`
    select proname || '()' as name from pg_proc where pronamespace = 'public'::regnamespace
    union
    select relname || '.' || tgname from pg_trigger join pg_class on pg_class.oid = tgrelid
    where relnamespace = 'public'::regnamespace and not tgisinternal and tgenabled in ('O', 'A')`);
  return rows.map(({ name }) => name);
}

export async function missingRoutines(client: pg.Client): Promise<string[]> {
  const working = await workingRoutines(client);
  return ROUTINES.filter((name) => !working.includes(name));
}
