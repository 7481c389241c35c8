import { Injectable } from '@nestjs/common';
import { type RawBuilder, sql } from 'kysely';
import { type Actor, type GuildContext, idArray, type Slice } from '../../../platform/index.js';

export const ENTRIES_SHOWN = 5;
const ENTRIES_AT_ONCE = 1000;
const KINDS_FROM_LATEST = 20_000;

export interface JournalFilter {
  readonly userId?: string;
  readonly kind?: string;
  readonly from?: Date;
  readonly to?: Date;
}

interface Header {
  readonly id: string;
  readonly kind: string;
  readonly reason: string | null;
  readonly actorType: Actor['type'];
  readonly actorId: string | null;
  readonly reversesId: string | null;
  readonly entryCount: number;
  readonly createdAt: Date | string;
}

export interface JournalEntry {
  readonly postingId: string;
  readonly line: number;
  readonly accountKind: string;
  readonly ownerId: string;
  readonly amount: string;
}

export interface JournalPosting extends Header {
  /** The sum of its gains, in hundredths. */
  readonly amount: string;
  readonly entries: readonly JournalEntry[];
}

function ofMember(userId: string): RawBuilder<unknown> {
  return sql`account_kind = 'wallet' and owner_id = ${userId} and balance_after is not null`;
}

function matching(guildId: string, { userId, kind, from, to }: JournalFilter) {
  const conditions = [
    sql`posting.guild_id = ${guildId}`,
    userId &&
      sql`posting.id in (
        select posting_id from ledger_entries where guild_id = ${guildId} and ${ofMember(userId)})`,
    kind && sql`kind = ${kind}`,
    from && sql`created_at >= ${from}`,
    to && sql`created_at < ${to}`,
  ];
  return sql.join(conditions.filter(Boolean), sql` and `);
}

/** A guild's whole ledger, newest first. */
@Injectable()
export class LedgerJournalService {
  /** Each with its first few entries, since one posting can pay every member. */
  async postings(
    { db, guildId }: GuildContext,
    filter: JournalFilter,
    { limit, before }: Slice,
  ): Promise<JournalPosting[]> {
    const headers = await db.rows(sql<Header & { amount: string }>`
      select *, (
        select coalesce(sum(amount), 0) from ledger_entries
        where guild_id = ${guildId} and posting_id = posting.id and amount > 0) as amount
      from ledger_postings posting
      where ${matching(guildId, filter)} and ${before ? sql`id < ${before}` : sql`true`}
      order by id desc limit ${limit}`);
    const entries = await db.rows(sql<JournalEntry>`
      select entry.* from unnest(${idArray(headers.map(({ id }) => id))}) as wanted (id), lateral (
        select * from ledger_entries where guild_id = ${guildId} and posting_id = wanted.id
        order by ${filter.userId ? sql`(${ofMember(filter.userId)}) desc,` : sql``} line
        limit ${ENTRIES_SHOWN}) entry`);

    const byPosting = Map.groupBy(entries, ({ postingId }) => postingId);
    return headers.map((header) => ({ ...header, entries: byPosting.get(header.id) ?? [] }));
  }

  /** Every entry of the matching postings, some thousands at a time. */
  async *entries(
    { db, guildId }: GuildContext,
    filter: JournalFilter,
  ): AsyncGenerator<(Header & JournalEntry)[]> {
    let last: JournalEntry | undefined;
    do {
      const rows: (Header & JournalEntry)[] = await db.rows(sql<Header & JournalEntry>`
        select posting.*, posting_id, line, account_kind, owner_id, amount
        from ledger_postings posting
        join ledger_entries entry on (entry.guild_id, posting_id) = (posting.guild_id, posting.id)
        where ${matching(guildId, filter)}
          and ${last ? sql`(posting_id, line) < (${last.postingId}, ${last.line})` : sql`true`}
        order by posting_id desc, line desc limit ${ENTRIES_AT_ONCE}`);
      yield rows;
      last = rows[ENTRIES_AT_ONCE - 1];
    } while (last);
  }

  async recentKinds({ db, guildId }: GuildContext): Promise<string[]> {
    const rows = await db.rows(sql<{ kind: string }>`
      select distinct kind from (
        select kind from ledger_postings where guild_id = ${guildId}
        order by id desc limit ${KINDS_FROM_LATEST}) latest
      order by kind`);
    return rows.map(({ kind }) => kind);
  }
}
