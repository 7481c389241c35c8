import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import type { Actor, GuildContext, Slice } from '../../../platform/index.js';
import type { Account } from './accounts.js';

export interface HistoryLine {
  readonly id: string;
  readonly postingId: string;
  readonly kind: string;
  readonly reason: string | null;
  readonly amount: bigint;
  readonly balanceAfter: bigint;
  readonly actor: Actor;
  /** The other wallet, in a posting between two. */
  readonly counterpartId: string | null;
  readonly createdAt: Date;
}

type HistoryRow = Omit<HistoryLine, 'amount' | 'balanceAfter' | 'actor'> & {
  amount: string;
  balanceAfter: string;
  actorType: Actor['type'];
  actorId: string | null;
};

export interface Verification {
  readonly balanced: boolean;
  readonly postings: number;
  readonly entries: number;
  readonly unbalancedPostings: number;
  /** Accounts whose running balance is not the sum of their entries. */
  readonly mismatchedAccounts: number;
  /** What each kind of account holds in all. */
  readonly totals: ReadonlyMap<string, bigint>;
}

/** Reads the ledger. */
@Injectable()
export class AccountStatementsService {
  /** Newest first. */
  async history(
    { db, guildId }: GuildContext,
    account: Account,
    { limit, offset = 0, before }: Slice,
  ): Promise<HistoryLine[]> {
    const rows = await db.rows(sql<HistoryRow>`
      select entry.id, entry.posting_id, entry.amount, entry.balance_after, posting.kind,
        posting.reason, posting.actor_type, posting.actor_id, posting.created_at,
        (select other.owner_id from ledger_entries other
          where posting.entry_count = 2 and other.guild_id = entry.guild_id
            and other.posting_id = entry.posting_id and other.line = 3 - entry.line
            and other.account_kind = 'wallet') as counterpart_id
      from ledger_entries entry
      join ledger_postings posting on (posting.guild_id, posting.id) = (entry.guild_id, entry.posting_id)
      where ${entriesOf(guildId, account)} ${before ? sql`and entry.id < ${before}` : sql``}
      order by entry.id desc limit ${limit} offset ${offset}`);

    return rows.map(({ amount, balanceAfter, actorType, actorId, ...line }) => ({
      ...line,
      amount: BigInt(amount),
      balanceAfter: BigInt(balanceAfter),
      actor: { type: actorType, id: actorId },
    }));
  }

  async historyLength({ db, guildId }: GuildContext, account: Account): Promise<number> {
    const { count } = await db.one(sql<{ count: number }>`
      select count(*)::integer from ledger_entries entry where ${entriesOf(guildId, account)}`);
    return count;
  }

  /** Recomputes the book from its entries, in one statement, so that it sees one moment. */
  async verify({ db, guildId }: GuildContext): Promise<Verification> {
    const { totals, ...counts } = await db.one(sql<
      Omit<Verification, 'balanced' | 'totals'> & { totals: Record<string, string> | null }
    >`
      with entry as (select * from ledger_entries where guild_id = ${guildId}),
        posting as (select id, entry_count from ledger_postings where guild_id = ${guildId}),
        account as (select * from ledger_accounts where guild_id = ${guildId}),
        by_posting as (select posting_id as id, count(*), sum(amount) from entry group by 1),
        by_account as (select account_kind as kind, owner_id, sum(amount) from entry group by 1, 2),
        by_kind as (select kind, sum(sum) from by_account group by 1)
      select
        (select count(*) from posting)::integer as postings,
        (select count(*) from entry)::integer as entries,
        (select count(*) from posting full join by_posting using (id)
          where sum is distinct from 0 or count is distinct from entry_count
        )::integer as unbalanced_postings,
        (select count(*) from account full join by_account using (kind, owner_id)
          where ledger_keeps_balance(kind) and coalesce(balance, 0) <> coalesce(sum, 0)
        )::integer as mismatched_accounts,
        (select jsonb_object_agg(kind, sum::text) from by_kind) as totals`);

    return {
      ...counts,
      balanced: counts.unbalancedPostings === 0 && counts.mismatchedAccounts === 0,
      totals: new Map(Object.entries(totals ?? {}).map(([kind, sum]) => [kind, BigInt(sum)])),
    };
  }
}

function entriesOf(guildId: string, { kind, ownerId }: Account) {
  return sql`entry.guild_id = ${guildId} and entry.account_kind = ${kind}
    and entry.owner_id = ${ownerId} and entry.balance_after is not null`;
}
