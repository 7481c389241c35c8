import { Migration } from '@mikro-orm/migrations';

export class LedgerErasure extends Migration {
  override up(): void {
    // Any role can set the flag, so the tenant's role is refused whatever the flag says.
    this.addSql(`
      create or replace function ledger_refuse_edit() returns trigger language plpgsql as $$
      begin
        if current_setting('galvan.erasing', true) = 'on'
          and current_user <> 'galvan_tenant' and tg_op <> 'TRUNCATE'
        then
          return null;
        end if;
        raise exception 'The ledger is append-only: correct a posting by reversing it.'
          using errcode = 'integrity_constraint_violation';
      end $$;
    `);

    // The flag is on only inside these two. One drops a whole book, and the other edits no amount.
    this.addSql(`
      create function ledger_erase_book(p_guild_id bigint) returns void language plpgsql as $$
      begin
        -- Postings under way finish first, and one statement then takes all three tables as one.
        perform from ledger_accounts where guild_id = p_guild_id order by kind, owner_id for update;
        perform set_config('galvan.erasing', 'on', true);
        with entries as (delete from ledger_entries where guild_id = p_guild_id),
          postings as (delete from ledger_postings where guild_id = p_guild_id)
        delete from ledger_accounts where guild_id = p_guild_id;
        perform set_config('galvan.erasing', 'off', true);
      end $$;

      create function ledger_anonymize_wallet(p_guild_id bigint, p_user_id bigint, p_new_id bigint)
        returns void language plpgsql as $$
      begin
        perform set_config('galvan.erasing', 'on', true);
        with account as (
            update ledger_accounts set kind = 'erased', owner_id = p_new_id
            where guild_id = p_guild_id and kind = 'wallet' and owner_id = p_user_id),
          entries as (
            update ledger_entries set account_kind = 'erased', owner_id = p_new_id
            where guild_id = p_guild_id and account_kind = 'wallet' and owner_id = p_user_id
              and balance_after is not null
            returning posting_id)
        update ledger_postings
        set actor_id = nullif(actor_id, p_user_id), reason = case when entry_count > 2 then reason end
        where guild_id = p_guild_id and id in (select posting_id from entries);
        perform set_config('galvan.erasing', 'off', true);
      end $$;

      revoke execute on function ledger_erase_book, ledger_anonymize_wallet from public;
    `);
  }
}
