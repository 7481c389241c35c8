import { Migration } from '@mikro-orm/migrations';

export class LedgerBatches extends Migration {
  override up(): void {
    // `ledger_post` for many new postings: each account is written once, not once for each.
    this.addSql(`
      create function ledger_post_many(
        p_guild_id bigint, p_actor_type text, p_actor_id bigint, p_at timestamptz,
        p_ids bigint[], p_keys text[], p_kinds text[], p_reasons text[], p_entry_counts integer[],
        p_leg_ids bigint[], p_lines integer[], p_leg_kinds text[], p_owner_ids bigint[],
        p_amounts bigint[]
      ) returns void language plpgsql as $$
      declare
        refused record;
      begin
        insert into ledger_postings
          (guild_id, actor_type, actor_id, created_at, id, key, kind, reason, entry_count)
        select p_guild_id, p_actor_type, p_actor_id, p_at, draft.*
        from unnest(p_ids, p_keys, p_kinds, p_reasons, p_entry_counts) as draft;

        with leg as (
          select * from unnest(p_leg_ids, p_lines, p_leg_kinds, p_owner_ids, p_amounts)
            with ordinality as leg (posting_id, line, kind, owner_id, amount, place)
        ), account as (
          insert into ledger_accounts as account (guild_id, kind, owner_id, balance)
          select p_guild_id, kind, owner_id, sum(amount) from leg
          where ledger_keeps_balance(kind) group by kind, owner_id order by kind, owner_id
          on conflict (guild_id, kind, owner_id) do update
          set balance = account.balance + excluded.balance
          returning kind, owner_id, balance
        ), entry as (
          insert into ledger_entries
            (guild_id, posting_id, line, account_kind, owner_id, amount, balance_after)
          select p_guild_id, posting_id, line, kind, owner_id, amount,
            balance + amount - sum(amount) over (partition by kind, owner_id order by place desc)
          from leg left join account using (kind, owner_id)
          order by place
          returning amount, balance_after
        )
        select * into refused from entry
        where (amount > 0 and balance_after > 1e17) or (amount < 0 and balance_after < 0)
        limit 1;

        if not found then
          return;
        elsif refused.amount > 0 then
          raise exception 'The balance would pass its limit.' using errcode = 'GL002';
        end if;
        raise exception 'The account holds % and must give %.',
          refused.balance_after - refused.amount, -refused.amount using errcode = 'GL001';
      end $$;
    `);
  }
}
