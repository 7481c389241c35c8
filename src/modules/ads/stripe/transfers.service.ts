import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import type { Counter } from 'prom-client';
import type Stripe from 'stripe';
import { z } from 'zod';
import {
  defineJob,
  HandlesForSystem,
  HOUR,
  id,
  inTransaction,
  isId,
  Log,
  MetricsService,
  MINUTE,
  On,
  RetryLater,
  type SystemContext,
} from '../../../platform/index.js';
import { ISSUER, LedgerService, move } from '../../core/ledger/index.js';
import {
  isStripeOutage,
  StripeClient,
  stripeEventReceived,
  stripeModeOf,
} from '../../core/licensing/index.js';
import { AdAccountsService } from '../accounts/ad-accounts.service.js';
import { dayOf } from '../days.js';
import { accountOf, AdLedgerService, inBook } from '../charging/ad-ledger.service.js';
import { CENT } from '../charging/micros.js';
import { forgetPaid, holdsWithheld } from '../charging/withheld-in-payouts.store.js';
import { WithholdingService } from '../charging/withholding.service.js';
import { ConnectClient, isDefiniteRefusal, payoutIdOf } from './connect.client.js';
import { AdModesService } from './ad-modes.service.js';
import { obstacleToPaying, PAYOUT_OBSTACLES } from './payout-obstacles.js';
import { Payout } from './stripe.entities.js';

/** It never gives up: until Stripe has answered, the money is neither paid nor free. */
export const sendPayout = defineJob({
  name: 'ads.send_payout',
  title: 'Paying a publisher',
  payload: z.object({ payoutId: id }),
  queue: { name: 'payouts', concurrency: 2 },
  maxAttempts: Infinity,
});

/** The failure codes of payouts that Galvan stopped itself. Any other is Stripe's refusal. */
export const STOP_CODES = [...PAYOUT_OBSTACLES, 'account_changed', 'earnings_frozen'] as const;

type Outcome = { transfer: Stripe.Transfer } | { failureCode: string };

/** Turns payouts into Connect transfers, and books what comes of them. */
@Injectable()
export class TransfersService {
  private readonly refusals: Counter;

  constructor(
    private readonly stripe: StripeClient,
    private readonly connect: ConnectClient,
    private readonly accounts: AdAccountsService,
    private readonly ledger: LedgerService,
    private readonly adLedger: AdLedgerService,
    private readonly modes: AdModesService,
    private readonly withholding: WithholdingService,
    private readonly log: Log,
    metrics: MetricsService,
  ) {
    this.refusals = metrics.counter(
      'ad_payout_refusals_total',
      "Transfers to publishers that Stripe refused, by Stripe's code.",
      ['code'],
    );
  }

  @HandlesForSystem(sendPayout)
  async send(ctx: SystemContext, { payoutId }: { payoutId: string }): Promise<void> {
    if (!this.stripe.client) throw new RetryLater(HOUR);
    await this.modes.separate(ctx);
    const payout = await ctx.db.em.findOne(Payout, { id: payoutId, status: 'pending' });
    if (!payout) return;
    const outcome = await this.attempt(ctx, payout).catch((error: unknown) => {
      if (!isStripeOutage(error)) throw error;
      this.log.warn({ payoutId }, 'Stripe is not answering; the payout waits');
      throw new RetryLater(5 * MINUTE);
    });
    await this.finish(ctx, payout, outcome);
  }

  @On(stripeEventReceived)
  async hear(ctx: SystemContext, event: Stripe.Event): Promise<void> {
    if (event.type !== 'transfer.reversed' || stripeModeOf(event) !== this.stripe.mode) return;
    const payoutId = payoutIdOf(event.data.object);
    if (!payoutId || !isId(payoutId)) return;
    const payout = await ctx.db.em.findOne(Payout, { id: payoutId });
    const transfer = payout && (await this.connect.findTransfer(payoutId));
    if (transfer) await this.finish(ctx, payout, { transfer });
  }

  private async attempt(ctx: SystemContext, payout: Payout): Promise<Outcome> {
    if (payout.mode !== this.stripe.mode) {
      // Only the live key can tell whether a live transfer was made.
      if (payout.mode !== 'test') throw new RetryLater(HOUR);
      return { failureCode: 'other_mode' };
    }
    const earlier = payout.wasTried && (await this.connect.findTransfer(payout.id));
    if (earlier) return { transfer: earlier };
    const stopCode = await this.reasonToStop(ctx, payout);
    if (stopCode) return { failureCode: stopCode };

    await ctx.db.em.nativeUpdate(Payout, { id: payout.id }, { wasTried: true });
    try {
      return { transfer: await this.connect.transfer(payout) };
    } catch (error) {
      if (!isDefiniteRefusal(error)) throw error;
      const failureCode = error.code ?? 'refused';
      this.refusals.inc({ code: failureCode });
      this.log.warn({ payoutId: payout.id, failureCode, err: error }, 'Stripe refused a payout');
      return { failureCode };
    }
  }

  /** What has changed while the payout waited. */
  private async reasonToStop(
    ctx: SystemContext,
    payout: Payout,
  ): Promise<(typeof STOP_CODES)[number] | undefined> {
    const { publisherId, destination } = payout;
    const publisher = await this.accounts.publisher(ctx, publisherId);
    const obstacle = obstacleToPaying(publisher, this.stripe.mode);
    if (obstacle) return obstacle;
    if (publisher.stripeAccountId !== destination) return 'account_changed';
    const { free } = await this.adLedger.earnings(ctx, publisherId);
    const isFrozen =
      free < 0 || (await holdsWithheld(ctx.db, publisherId, this.firstHeldDayOf(payout)));
    return isFrozen ? 'earnings_frozen' : undefined;
  }

  /** Safe to repeat, and to reach from the job and from an event at once. */
  private finish(ctx: SystemContext, { id: payoutId }: Payout, outcome: Outcome): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.run(sql`select from ad_payouts where id = ${payoutId} for update`);
      const payout = await tx.db.em.findOneOrFail(Payout, { id: payoutId });
      await this.ledger.lock(inBook(tx), [
        accountOf('cancelled', payout.publisherId),
        accountOf('payout', payoutId),
        accountOf('publisher', payout.publisherId),
      ]);
      if (payout.status === 'pending') await this.close(tx, payout, outcome);
      if ('transfer' in outcome && payout.status !== 'failed') {
        await this.bookReversal(tx, payout, outcome.transfer.amount_reversed * CENT);
      }
      await this.withholding.bookCancelled(tx, payout.publisherId);
    });
  }

  private async close(tx: SystemContext, payout: Payout, outcome: Outcome): Promise<void> {
    const isPaid = 'transfer' in outcome;
    await tx.db.em.nativeUpdate(
      Payout,
      { id: payout.id },
      isPaid
        ? { status: 'paid', transferId: outcome.transfer.id }
        : { status: 'failed', failureCode: outcome.failureCode },
    );
    const to = isPaid ? ISSUER : accountOf('publisher', payout.publisherId);
    await this.ledger.post(
      inBook(tx),
      { key: `payout:${payout.id}:end`, kind: isPaid ? 'payout_sent' : 'payout_returned' },
      move(accountOf('payout', payout.id), to, BigInt(payout.amount)),
    );
    if (isPaid) await forgetPaid(tx.db, payout.publisherId, this.firstHeldDayOf(payout));
  }

  private firstHeldDayOf({ firstHeldDay, createdAt }: Payout): number {
    return firstHeldDay ?? dayOf(createdAt.getTime()) - this.adLedger.holdDays;
  }

  private async bookReversal(tx: SystemContext, payout: Payout, reversed: number): Promise<void> {
    if (reversed <= payout.reversed) return;
    await tx.db.em.nativeUpdate(Payout, { id: payout.id }, { reversed });
    await this.ledger.post(
      inBook(tx),
      { key: `payout:${payout.id}:reversed:${reversed}`, kind: 'payout_reversed' },
      move(ISSUER, accountOf('publisher', payout.publisherId), BigInt(reversed - payout.reversed)),
    );
  }
}
