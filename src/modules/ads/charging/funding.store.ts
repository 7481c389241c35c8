import { sql } from 'kysely';
import { DAY, type Db, NO_GUILD, rowsOf } from '../../../platform/index.js';
import { ENTRIES, POSTINGS } from '../../core/ledger/index.js';
import type { CreditChange, Stretch } from './funding.js';

/** Spending whose publishers are not to be paid for it, for now or for good. */
export interface WithheldStretch extends Stretch {
  readonly paymentIntentId: string;
  readonly isCancelled: boolean;
}

/** An advertiser's entries without the voided charges, each with all that was spent up to it. */
function historyOf(advertiserId: string) {
  return sql`
    select entry.id, entry.posting_id, entry.amount, posting.created_at, posting.reverses_id,
      posting.key, starts_with(posting.key, 'ad:') as is_charge,
      coalesce(
        sum(-entry.amount) filter (where starts_with(posting.key, 'ad:')) over (order by entry.id),
        0) as spent
    from ${ENTRIES} entry
    join ${POSTINGS} posting on (posting.guild_id, posting.id) = (entry.guild_id, entry.posting_id)
    where (entry.guild_id, entry.account_kind, entry.owner_id)
        = (${NO_GUILD}, 'advertiser', ${advertiserId})
      and entry.balance_after is not null
      and posting.kind <> 'ad_void'
      and not exists (
        select from ${POSTINGS} void
        where (void.guild_id, void.reverses_id, void.kind) = (${NO_GUILD}, posting.id, 'ad_void'))`;
}

export function loadCreditHistory(db: Db, advertiserId: string) {
  return db.one(sql<{ changes: CreditChange[]; totalSpent: number }>`
    with history as (${historyOf(advertiserId)}),
      change as (
        select history.id, false as is_removal, history.amount, history.spent,
          substring(coalesce(original.key, history.key) from '^purchase:([^:]+):') as payment_intent_id
        from history
        left join ${POSTINGS} original
          on (original.guild_id, original.id) = (${NO_GUILD}, history.reverses_id)
        where not is_charge
        union all
        select max(history.id), true, 0, max(history.spent), payment_intent_id
        from ad_purchases join history on history.created_at <= removed_at
        where advertiser_id = ${advertiserId} group by payment_intent_id)
    select
      (select coalesce(max(spent), 0) from history)::float8 as total_spent,
      coalesce(jsonb_agg(jsonb_build_object(
        'paymentIntentId', payment_intent_id,
        'amount', amount,
        'spentBefore', spent,
        'isRemoval', is_removal
      ) order by id, is_removal, payment_intent_id), '[]') as changes
    from change`);
}

/** Each publisher's share of these stretches, by day. A charge that lies across an edge is split. */
function earningsIn(advertiserId: string, stretches: readonly WithheldStretch[]) {
  const stretch = rowsOf('stretch', stretches, {
    payment_intent_id: ['text', ({ paymentIntentId }) => paymentIntentId],
    starts: ['bigint', ({ from }) => from],
    ends: ['bigint', ({ to }) => to],
    is_cancelled: ['boolean', ({ isCancelled }) => isCancelled],
  });
  return sql`
    select payment_intent_id, publisher_id, day,
      ceil(sum(earned)) as earned,
      ceil(coalesce(sum(earned) filter (where is_cancelled), 0)) as cancelled
    from (
      select stretch.payment_intent_id, stretch.is_cancelled, share.owner_id as publisher_id,
        floor(extract(epoch from charge.created_at) * 1000 / ${DAY})::integer as day,
        share.amount * (least(charge.spent, ends) - greatest(charge.spent + charge.amount, starts))
          / -charge.amount as earned
      from (${historyOf(advertiserId)}) charge
      join ${stretch} on charge.spent > starts and charge.spent + charge.amount < ends
      join ${ENTRIES} share
        on (share.guild_id, share.posting_id, share.account_kind)
          = (${NO_GUILD}, charge.posting_id, 'publisher')
      where charge.is_charge
    ) part group by 1, 2, 3`;
}

export interface FundedEarnings {
  readonly paymentIntentId: string;
  readonly publisherId: string;
  readonly day: number;
  readonly earned: number;
  readonly cancelled: number;
}

export function loadFundedEarnings(db: Db, advertiserId: string, stretches: WithheldStretch[]) {
  return db.rows(sql<FundedEarnings>`
    select payment_intent_id, publisher_id, day, earned::float8, cancelled::float8
    from (${earningsIn(advertiserId, stretches)}) funded`);
}

/**
 * Replaces what these payments withhold. What a payout has already taken is left out, so that a
 * publisher's other earnings never stand in for it.
 */
export async function replaceWithheld(
  db: Db,
  paymentIntentIds: readonly string[],
  earnings: readonly FundedEarnings[],
  holdDays: number,
): Promise<void> {
  await db.run(sql`
    update ad_withheld_earnings set frozen = 0, cancelled = 0
    where payment_intent_id = any (${paymentIntentIds}::text[])`);
  const funded = rowsOf('funded', earnings, {
    payment_intent_id: ['text', ({ paymentIntentId }) => paymentIntentId],
    publisher_id: ['bigint', ({ publisherId }) => publisherId],
    day: ['integer', ({ day }) => day],
    earned: ['bigint', ({ earned }) => earned],
    cancelled: ['bigint', ({ cancelled }) => cancelled],
  });
  await db.run(sql`
    with open as (
      select payment_intent_id, publisher_id, day, funded.cancelled,
        case when funded.day < (
          select max(coalesce(
            first_held_day, floor(extract(epoch from created_at) * 1000 / ${DAY}) - ${holdDays}))
          from ad_payouts where publisher_id = funded.publisher_id and status = 'paid'
        ) then least(funded.earned, coalesce(earlier.unpaid, 0)) else funded.earned end as unpaid
      from ${funded}
      left join ad_withheld_earnings earlier using (payment_intent_id, publisher_id, day))
    insert into ad_withheld_earnings as kept
      (payment_intent_id, publisher_id, day, frozen, cancelled, unpaid)
    select payment_intent_id, publisher_id, day,
      unpaid - least(cancelled, unpaid), least(cancelled, unpaid), unpaid
    from open where unpaid > 0
    on conflict (payment_intent_id, publisher_id, day) do update
    set frozen = excluded.frozen, cancelled = excluded.cancelled,
      unpaid = greatest(kept.unpaid, excluded.unpaid)`);
}
