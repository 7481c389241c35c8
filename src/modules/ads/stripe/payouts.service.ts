import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  Config,
  DAY,
  Every,
  HOUR,
  idArray,
  inTransaction,
  newestFirst,
  newId,
  NO_GUILD,
  notFound,
  olderThan,
  OutboxService,
  type Slice,
  type SystemContext,
  wholeNumberVariable,
} from '../../../platform/index.js';
import { ACCOUNTS, LedgerService, move } from '../../core/ledger/index.js';
import { StripeClient } from '../../core/licensing/index.js';
import type { Publisher } from '../accounts/accounts.entities.js';
import { AdAccountsService } from '../accounts/ad-accounts.service.js';
import { nothingToRelease, payoutNotPossible } from '../ads.errors.js';
import { accountOf, AdLedgerService, inBook } from '../charging/ad-ledger.service.js';
import { inWholeCents, nextPayout } from '../charging/earnings.js';
import { DOLLAR } from '../charging/micros.js';
import { noteLeftOut } from '../charging/withheld-in-payouts.store.js';
import { WithholdingService } from '../charging/withholding.service.js';
import { ConnectedAccountsService } from './connected-accounts.service.js';
import { AdModesService } from './ad-modes.service.js';
import { OBSTACLE_TEXTS, obstacleToPaying, type PayoutObstacle } from './payout-obstacles.js';
import { Payout } from './stripe.entities.js';
import { sendPayout } from './transfers.service.js';

const variables = z.object({
  ADS_MINIMUM_PAYOUT_USD: wholeNumberVariable(1, 100_000).default(25),
});

/** Decides which publishers are paid how much. */
@Injectable()
export class PayoutsService {
  readonly minimum: number;

  constructor(
    private readonly stripe: StripeClient,
    private readonly accounts: AdAccountsService,
    private readonly ledger: LedgerService,
    private readonly adLedger: AdLedgerService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    private readonly modes: AdModesService,
    private readonly connected: ConnectedAccountsService,
    private readonly withholding: WithholdingService,
    config: Config,
  ) {
    this.minimum = config.read(variables).ADS_MINIMUM_PAYOUT_USD * DOLLAR;
  }

  async list(ctx: SystemContext, publisherId: string, slice: Slice): Promise<Payout[]> {
    await this.accounts.publisher(ctx, publisherId);
    return ctx.db.em.find(Payout, { publisherId, ...olderThan(slice) }, newestFirst(slice));
  }

  async listAll({ db }: SystemContext, filter: Partial<Pick<Payout, 'status'>>, slice: Slice) {
    const payouts = await db.em.find(
      Payout,
      { ...filter, ...olderThan(slice) },
      newestFirst(slice),
    );
    const publisherIds = payouts.map(({ publisherId }) => publisherId);
    const publishers = await db.rows(sql<{ id: string; name: string; latestId: string }>`
      select id, name, (select max(id) from ad_payouts where publisher_id = publisher.id) as latest_id
      from ad_publishers publisher where id = any (${idArray(publisherIds)})`);
    return payouts.map((payout) => {
      const publisher = publishers.find(({ id }) => id === payout.publisherId);
      const canRetry = payout.status === 'failed' && publisher?.latestId === payout.id;
      return { ...payout, publisherName: publisher?.name ?? '', canRetry };
    });
  }

  /** A publisher's money, and when the next of it is sent or why none is. */
  async outlook(ctx: SystemContext, publisher: Publisher) {
    const earnings = await this.adLedger.earnings(ctx, publisher.id);
    const obstacle = await this.obstacleTo(ctx, publisher);
    if (obstacle) return { earnings, obstacle };
    const latest = await this.latest(ctx, publisher.id);
    const earliest = Math.max(this.clock.millis(), (latest?.createdAt.getTime() ?? 0) + DAY);
    const next = nextPayout(earnings, this.minimum, earliest);
    return next ? { earnings, next } : { earnings, obstacle: 'below_minimum' as const };
  }

  @Every(HOUR, 'ads.start_payouts')
  async startDue(ctx: SystemContext): Promise<void> {
    if (!this.stripe.client) return;
    await this.modes.separate(ctx);
    await this.withholding.recountOpen(ctx);
    const publishers = await ctx.db.rows(sql<{ id: string }>`
      select id from ad_publishers
      join ${ACCOUNTS} accounts on (guild_id, kind, owner_id) = (${NO_GUILD}, 'publisher', id)
      where stripe_account_id is not null and not is_suspended and balance >= ${this.minimum}`);
    for (const { id } of publishers) {
      await this.checkAccount(ctx, await this.accounts.publisher(ctx, id));
      await inTransaction(ctx, async (tx) => {
        await this.ledger.lock(inBook(tx), [accountOf('publisher', id)]);
        const latest = await this.latest(tx, id);
        const isTooSoon =
          latest && (latest.status === 'pending' || latest.createdAt > this.clock.after(-DAY));
        if (!isTooSoon) await this.start(tx, id);
      });
    }
  }

  /** Starts a new payout at once, of all that is payable, to the account that is set now. */
  async retry(ctx: SystemContext, payoutId: string): Promise<Payout> {
    const { publisherId } = await this.find(ctx, payoutId);
    this.stripe.requireClient();
    await this.withholding.recountOpen(ctx);
    await this.checkAccount(ctx, await this.accounts.publisher(ctx, publisherId));
    return inTransaction(ctx, async (tx) => {
      await this.ledger.lock(inBook(tx), [accountOf('publisher', publisherId)]);
      const latest = await this.latest(tx, publisherId);
      if (latest?.id !== payoutId || latest.status !== 'failed') {
        throw payoutNotPossible(
          "Only a publisher's latest payout can be sent again, if it failed.",
        );
      }
      const started = await this.start(tx, publisherId);
      if ('obstacle' in started) throw payoutNotPossible(OBSTACLE_TEXTS[started.obstacle]);
      return this.find(tx, started.payoutId);
    });
  }

  /** Lets what a reversal brought back go out with the next payout. */
  async release(ctx: SystemContext, payoutId: string): Promise<Payout> {
    if (this.stripe.mode === 'live' && (await this.find(ctx, payoutId)).mode !== 'live') {
      throw nothingToRelease(
        "This payout was not made in Stripe's live mode, so it was no real money.",
      );
    }
    const changed = await ctx.db.run(sql`
      update ad_payouts set released = reversed, released_at = ${this.clock.now()}
      where id = ${payoutId} and released < reversed`);
    const payout = await this.find(ctx, payoutId);
    if (!changed) throw nothingToRelease('No money from a reversal of this payout is frozen.');
    return payout;
  }

  /** Sets the money aside before Stripe is asked, so that it can never be paid twice. */
  private async start(
    tx: SystemContext,
    publisherId: string,
  ): Promise<{ payoutId: string } | { obstacle: PayoutObstacle }> {
    const publisher = await this.accounts.publisher(tx, publisherId);
    const obstacle = await this.obstacleTo(tx, publisher);
    const destination = publisher.stripeAccountId;
    if (obstacle || !destination) return { obstacle: obstacle ?? 'no_stripe_account' };
    const firstHeldDay = this.adLedger.firstHeldDay();
    const amount = inWholeCents((await this.adLedger.earnings(tx, publisherId)).free);
    if (amount < this.minimum) return { obstacle: 'below_minimum' };

    const payoutId = newId();
    await tx.db.em.insert(Payout, {
      id: payoutId,
      publisherId,
      mode: this.stripe.mode,
      amount,
      firstHeldDay,
      destination,
      status: 'pending',
      wasTried: false,
      createdAt: this.clock.now(),
    });
    await noteLeftOut(tx.db, publisherId);
    const from = accountOf('publisher', publisherId);
    const legs = move(from, accountOf('payout', payoutId), BigInt(amount));
    await this.ledger.post(inBook(tx), { key: `payout:${payoutId}`, kind: 'payout' }, legs);
    await this.outbox.add(tx, sendPayout, { payoutId }, { lane: `payout:${publisherId}` });
    return { payoutId };
  }

  private async obstacleTo(ctx: SystemContext, publisher: Publisher) {
    const obstacle = obstacleToPaying(publisher, this.stripe.mode);
    if (obstacle) return obstacle;
    return (await this.modes.wouldPayRealMoneyInTestMode(ctx)) ? 'other_mode' : undefined;
  }

  /** Onboarding may have ended without the publisher coming back to the dashboard. */
  private async checkAccount(ctx: SystemContext, publisher: Publisher): Promise<void> {
    if (obstacleToPaying(publisher, this.stripe.mode) !== 'account_not_ready') return;
    await this.connected.refresh(ctx, publisher);
  }

  private latest({ db }: SystemContext, publisherId: string): Promise<Payout | null> {
    return db.em.findOne(Payout, { publisherId }, { orderBy: { id: 'desc' } });
  }

  private async find({ db }: SystemContext, id: string): Promise<Payout> {
    const payout = await db.em.findOne(Payout, { id });
    if (!payout) throw notFound('There is no such payout.');
    return payout;
  }
}
