import { Migration } from '@mikro-orm/migrations';

export class LedgerRules extends Migration {
  override up(): void {
    // Nothing in the ledger is ever edited or deleted, not even by the tables' owner.
    this.addSql(`
      create function ledger_refuse_edit() returns trigger language plpgsql as $$
      begin
        raise exception 'The ledger is append-only: correct a posting by reversing it.'
          using errcode = 'integrity_constraint_violation';
      end $$;

      create trigger append_only before update or delete or truncate on ledger_postings
        for each statement execute function ledger_refuse_edit();

      create trigger append_only before update or delete or truncate on ledger_entries
        for each statement execute function ledger_refuse_edit();
    `);

    // A posting fixes its number of lines, so none can be added once it has been checked.
    this.addSql(`
      create function ledger_check_lines() returns trigger language plpgsql as $$
      begin
        if exists (
          select from (
            select guild_id, posting_id, min(line), max(line), bool_or(amount = 0) as has_zero
            from added group by 1, 2
          ) as lines
          where has_zero or min < 1 or max > coalesce((
            select entry_count from ledger_postings
            where guild_id = lines.guild_id and id = lines.posting_id), 0)
        ) then
          raise exception 'An entry must move something, on one of the lines of its posting.'
            using errcode = 'check_violation';
        end if;
        return null;
      end $$;

      create trigger own_lines after insert on ledger_entries referencing new table as added
        for each statement execute function ledger_check_lines();

      create function ledger_check_balanced() returns trigger language plpgsql as $$
      begin
        if (
          select count(*) < 2 or count(*) <> new.entry_count or sum(amount) <> 0
          from ledger_entries where guild_id = new.guild_id and posting_id = new.id
        ) then
          raise exception 'A posting needs all its entries, and they must add up to zero.'
            using errcode = 'check_violation';
        end if;
        return null;
      end $$;

      create constraint trigger balanced after insert on ledger_postings
        deferrable initially deferred
        for each row execute function ledger_check_balanced();
    `);

    // Returns the posting's id, or that of the earlier posting with the same key.
    this.addSql(`
      create function ledger_keeps_balance(kind text) returns boolean
        language sql immutable parallel safe
        return kind not in ('issuer', 'fees');

      create function ledger_post(
        p_guild_id bigint, p_id bigint, p_key text, p_kind text, p_reason text,
        p_actor_type text, p_actor_id bigint, p_reverses_id bigint, p_at timestamptz,
        p_kinds text[], p_owner_ids bigint[], p_amounts bigint[]
      ) returns bigint language plpgsql as $$
      declare
        refused record;
      begin
        insert into ledger_postings
          (guild_id, id, key, kind, reason, actor_type, actor_id, reverses_id, entry_count, created_at)
        values (p_guild_id, p_id, p_key, p_kind, p_reason, p_actor_type, p_actor_id, p_reverses_id,
          cardinality(p_amounts), p_at)
        on conflict do nothing;

        if not found then
          select id into strict p_id from ledger_postings where guild_id = p_guild_id and key = p_key;
          return p_id;
        end if;

        -- Accounts are locked in one order by everyone, so postings never deadlock.
        insert into ledger_accounts as account (guild_id, kind, owner_id, balance)
        select p_guild_id, leg.kind, leg.owner_id, leg.amount
        from unnest(p_kinds, p_owner_ids, p_amounts) as leg (kind, owner_id, amount)
        where ledger_keeps_balance(leg.kind)
        order by leg.kind, leg.owner_id
        on conflict (guild_id, kind, owner_id) do update
        set balance = account.balance + excluded.balance;

        with entry as (
          insert into ledger_entries
            (guild_id, posting_id, line, account_kind, owner_id, amount, balance_after)
          select p_guild_id, p_id, leg.line, leg.kind, leg.owner_id, leg.amount, (
            select balance from ledger_accounts account
            where (account.guild_id, account.kind, account.owner_id) = (p_guild_id, leg.kind, leg.owner_id))
          from unnest(p_kinds, p_owner_ids, p_amounts) with ordinality as leg (kind, owner_id, amount, line)
          returning account_kind, amount, balance_after
        )
        select * into refused from entry
        where (amount > 0 and balance_after > 1e17)
          or (amount < 0 and balance_after < 0 and (p_reverses_id is null or account_kind = 'escrow'))
        limit 1;

        if not found then
          return p_id;
        elsif refused.amount > 0 then
          raise exception 'The balance would pass its limit.' using errcode = 'GL002';
        end if;
        raise exception 'The account holds % and must give %.',
          refused.balance_after - refused.amount, -refused.amount using errcode = 'GL001';
      end $$;
    `);
  }
}
