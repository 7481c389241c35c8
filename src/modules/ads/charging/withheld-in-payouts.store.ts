import { sql } from 'kysely';
import { type Db, rowsOf } from '../../../platform/index.js';
import type { FundedEarnings } from './funding.store.js';

// Earnings can be frozen or set free while a payout waits for Stripe. Its amount is fixed by then,
// so what it pays is decided by what was withheld when it began.

/** For a payout that begins. The caller has locked the publisher's account. */
export async function noteLeftOut(db: Db, publisherId: string): Promise<void> {
  await db.run(sql`
    update ad_withheld_earnings set left_out = frozen + cancelled
    where publisher_id = ${publisherId}`);
}

/** Whether the waiting payout holds earnings that have been withheld since it began. */
export async function holdsWithheld(db: Db, publisherId: string, firstHeldDay: number) {
  const rows = await db.rows(sql<{ day: number }>`
    select day from ad_withheld_earnings
    where publisher_id = ${publisherId} and day < ${firstHeldDay} and frozen + cancelled > left_out
    limit 1`);
  return rows.length > 0;
}

/** For a payout that went through: of its days, only what it left out can still be withheld. */
export async function forgetPaid(db: Db, publisherId: string, firstHeldDay: number): Promise<void> {
  await db.run(sql`
    update ad_withheld_earnings
    set unpaid = left_out, cancelled = least(cancelled, left_out),
      frozen = least(frozen, left_out - least(cancelled, left_out))
    where publisher_id = ${publisherId} and day < ${firstHeldDay}`);
}

/**
 * A reversed payout's release answers what the operator knew then. It ends if a payment that funded
 * the payout is flagged afterwards, unless the money has gone out again.
 */
export async function endReleases(db: Db, earnings: readonly FundedEarnings[]): Promise<void> {
  const funded = rowsOf('funded', earnings, {
    payment_intent_id: ['text', ({ paymentIntentId }) => paymentIntentId],
    publisher_id: ['bigint', ({ publisherId }) => publisherId],
    day: ['integer', ({ day }) => day],
  });
  await db.run(sql`
    update ad_payouts payout set released = 0, released_at = null
    from ${funded} join ad_purchases purchase using (payment_intent_id)
    where payout.publisher_id = funded.publisher_id and payout.released_at < purchase.flagged_at
      and (payout.first_held_day is null or funded.day < payout.first_held_day)
      and not exists (
        select from ad_payouts later
        where later.publisher_id = payout.publisher_id and later.status <> 'failed'
          and later.created_at >= payout.released_at)`);
}
