import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  defineJob,
  HandlesForSystem,
  id,
  inTransaction,
  newId,
  OutboxService,
  type SystemContext,
} from '../../../platform/index.js';
import { FEES, ISSUER, LedgerService, move } from '../../core/ledger/index.js';
import { Purchase } from '../stripe/stripe.entities.js';
import { accountOf, AdLedgerService, inBook } from './ad-ledger.service.js';
import { AdCreditsService } from './ad-credits.service.js';
import { fundedBetween, purchaseKey, type Source, sourcesOf } from './funding.js';
import {
  loadCreditHistory,
  loadFundedEarnings,
  replaceWithheld,
  type WithheldStretch,
} from './funding.store.js';
import { endReleases } from './withheld-in-payouts.store.js';

const recountJob = defineJob({
  name: 'ads.recount_withheld',
  title: 'Recounting frozen earnings',
  payload: z.object({ advertiserId: id }),
  queue: { name: 'payouts', concurrency: 2 },
});

const TEST_CREDIT = {
  kind: 'test_credit',
  reason: "Credit from Stripe's test mode does not count",
};

/**
 * Keeps publishers from being paid out of payments that are contested or have gone back. Which
 * payment funded which ad is worked out from the ledger afterwards, so serving records nothing for it.
 */
@Injectable()
export class WithholdingService {
  constructor(
    private readonly ledger: LedgerService,
    private readonly adLedger: AdLedgerService,
    private readonly credits: AdCreditsService,
    private readonly outbox: OutboxService,
  ) {}

  async recountChanged(ctx: SystemContext): Promise<void> {
    const advertisers = await ctx.db.rows(
      sql<{ advertiserId: string }>`
        select distinct advertiser_id from ad_purchases where needs_recount`,
    );
    for (const advertiser of advertisers) await this.recount(ctx, advertiser);
  }

  /** A warning or an inquiry takes no credit back, so its payment goes on funding ads. */
  async recountOpen(ctx: SystemContext): Promise<void> {
    await ctx.db.run(sql`
      update ad_purchases set needs_recount = true
      where contest is not null and credited > 0 and released_at is null`);
    await this.recountChanged(ctx);
  }

  /** For a transaction that has changed past charges, and holds locks that a recount needs. */
  async recountSoon(tx: SystemContext, advertiserIds: Iterable<string>): Promise<void> {
    const flagged = { advertiserId: [...advertiserIds], flaggedAt: { $ne: null } };
    const purchases = await tx.db.em.find(Purchase, flagged);
    const jobs = purchases.map(({ advertiserId }) => ({
      payload: { advertiserId },
      key: `ads.recount:${advertiserId}`,
    }));
    await this.outbox.addMany(tx, recountJob, jobs);
  }

  /** The history is read before any publisher is locked, so that serving never waits for it. */
  @HandlesForSystem(recountJob)
  recount(ctx: SystemContext, { advertiserId }: { advertiserId: string }): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.run(sql`
        select from ad_purchases where advertiser_id = ${advertiserId} and flagged_at is not null
        order by payment_intent_id for update`);
      const purchases = await tx.db.em.find(Purchase, { advertiserId, flaggedAt: { $ne: null } });
      const ids = purchases.map(({ paymentIntentId }) => paymentIntentId);
      const removed = purchases.filter(({ removedAt }) => removedAt);
      if (removed.length > 0) await this.removeTestCredit(tx, advertiserId, removed);

      const sources = await this.sources(tx, advertiserId);
      const stretches = purchases.flatMap((purchase) => {
        const source = sources.find((one) => one.paymentIntentId === purchase.paymentIntentId);
        return source ? this.withheldOf(purchase, source) : [];
      });
      const earnings =
        stretches.length > 0 ? await loadFundedEarnings(tx.db, advertiserId, stretches) : [];

      const earlier = await tx.db.rows(sql<{ publisherId: string }>`
        select distinct publisher_id from ad_withheld_earnings
        where payment_intent_id = any (${ids}::text[])`);
      const publisherIds = new Set([...earlier, ...earnings].map((row) => row.publisherId));
      await endReleases(tx.db, earnings);
      await this.ledger.lock(inBook(tx), [...publisherIds].flatMap(accountsOf));
      await replaceWithheld(tx.db, ids, earnings, this.adLedger.holdDays);
      for (const publisherId of publisherIds) await this.bookCancelled(tx, publisherId);
      await tx.db.em.nativeUpdate(Purchase, { paymentIntentId: ids }, { needsRecount: false });
    });
  }

  /** Moves cancelled earnings out of the balance, as far as it holds them, or back into it. */
  async bookCancelled(tx: SystemContext, publisherId: string): Promise<void> {
    const [cancelled, publisher] = accountsOf(publisherId);
    const [booked = 0n, balance = 0n] = await this.ledger.lock(inBook(tx), [cancelled, publisher]);
    const { due } = await tx.db.one(sql<{ due: number }>`
      select coalesce(sum(cancelled), 0)::float8 as due from ad_withheld_earnings
      where publisher_id = ${publisherId}`);
    const amount = Math.min(due - Number(booked), Math.max(0, Number(balance)));
    if (amount === 0) return;
    const cause =
      amount > 0
        ? { kind: 'earnings_cancelled', reason: 'The payment for these ads did not stand' }
        : { kind: 'earnings_restored' };
    const legs = move(publisher, cancelled, BigInt(amount));
    await this.ledger.post(inBook(tx), { key: `cancelled:${newId()}`, ...cause }, legs);
  }

  private async sources({ db }: SystemContext, advertiserId: string): Promise<Source[]> {
    const { changes, totalSpent } = await loadCreditHistory(db, advertiserId);
    return sourcesOf(changes, totalSpent);
  }

  private withheldOf(purchase: Purchase, source: Source): WithheldStretch[] {
    const { paymentIntentId, credited, disputed, contest } = purchase;
    const between = (isCancelled: boolean, least: number, most?: number) =>
      fundedBetween(source, least, most).map((part) => ({ ...part, paymentIntentId, isCancelled }));
    if (purchase.removedAt) return between(true, 0);
    if (purchase.releasedAt) return [];

    const certain = contest && contest !== 'dispute' ? 0 : credited;
    const possible = credited + disputed;
    return [...between(false, certain, possible), ...between(true, possible)];
  }

  /** Leaves the advertiser with neither credit nor debt from these payments. */
  private async removeTestCredit(tx: SystemContext, advertiserId: string, purchases: Purchase[]) {
    await this.ledger.lock(inBook(tx), [accountOf('advertiser', advertiserId)]);
    const sources = await this.sources(tx, advertiserId);
    const debtsFirst = sources.toSorted((a, b) => a.credit - a.spent - (b.credit - b.spent));
    for (const { paymentIntentId, credit, spent } of debtsFirst) {
      const purchase = purchases.find((one) => one.paymentIntentId === paymentIntentId);
      if (!paymentIntentId || !purchase) continue;
      const balance = await this.adLedger.balance(tx, 'advertiser', advertiserId);
      const amount = Math.max(spent - credit, -Math.max(0, balance));
      if (amount !== 0) {
        const key = purchaseKey(paymentIntentId, newId());
        await this.credits.add(tx, advertiserId, amount, { key, ...TEST_CREDIT });
      }
      // The platform's figure holds the fees and the cancelled earnings, and neither was real.
      if (spent !== purchase.removedSpending) {
        const cause = { key: purchaseKey(paymentIntentId, `fees:${newId()}`), ...TEST_CREDIT };
        const legs = move(FEES, ISSUER, BigInt(spent - purchase.removedSpending));
        await this.ledger.post(inBook(tx), cause, legs);
        await tx.db.em.nativeUpdate(Purchase, { paymentIntentId }, { removedSpending: spent });
      }
    }
  }
}

function accountsOf(publisherId: string) {
  return [accountOf('cancelled', publisherId), accountOf('publisher', publisherId)] as const;
}
