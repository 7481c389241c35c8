import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  Config,
  defineJob,
  HandlesForSystem,
  MINUTE,
  OutboxService,
  RetryLater,
  ScopesService,
  type SystemContext,
} from '../../../platform/index.js';
import { isStripeOutage, StripeClient, type StripeMode } from '../../core/licensing/index.js';
import { Publisher } from '../accounts/accounts.entities.js';
import { WithholdingService } from '../charging/withholding.service.js';
import { ConnectClient, unlessUnknown } from './connect.client.js';
import { CreditPurchasesService } from './credit-purchases.service.js';
import { Payout, Purchase } from './stripe.entities.js';

const separateModes = defineJob({
  name: 'ads.separate_modes',
  title: "Separating test money from the ad network's real money",
  payload: z.object({}),
  queue: { name: 'payouts', concurrency: 2 },
});

const UNKNOWN_ACCOUNT = { stripeAccountId: { $ne: null }, stripeAccountMode: null };

/** Keeps what happened in Stripe's test mode out of live mode. */
@Injectable()
export class AdModesService implements OnApplicationBootstrap {
  constructor(
    private readonly stripe: StripeClient,
    private readonly connect: ConnectClient,
    private readonly purchases: CreditPurchasesService,
    private readonly withholding: WithholdingService,
    private readonly outbox: OutboxService,
    private readonly scopes: ScopesService,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  /** The key changes only at a start. Test credit goes before the first ad is served. */
  async onApplicationBootstrap(): Promise<void> {
    if (!this.config.runs('api') && !this.config.runs('worker')) return;
    const ctx = this.scopes.system();
    await this.removeTestPurchases(ctx);
    if (!this.stripe.client) return;
    const { em } = ctx.db;
    const unknown =
      (await em.count(Purchase, { mode: null })) +
      (await em.count(Payout, { mode: null })) +
      (await em.count(Publisher, UNKNOWN_ACCOUNT));
    if (unknown > 0) await this.outbox.add(ctx, separateModes, {}, { key: separateModes.name });
  }

  /** Nothing may be paid until this has passed. */
  @HandlesForSystem(separateModes)
  async separate(ctx: SystemContext): Promise<void> {
    if (!this.stripe.client) return;
    try {
      await this.findModesOfPurchases(ctx);
      await this.findModesOfAccounts(ctx);
      await this.findModesOfPayouts(ctx);
    } catch (error) {
      throw isStripeOutage(error) ? new RetryLater(5 * MINUTE) : error;
    }
    await this.removeTestPurchases(ctx);
    await this.withholding.recountChanged(ctx);
  }

  /** A test transfer would use up real earnings, once there are any. */
  async wouldPayRealMoneyInTestMode({ db }: SystemContext): Promise<boolean> {
    if (this.stripe.mode === 'live') return false;
    const live = { mode: 'live' } as const;
    return (await db.em.count(Purchase, live)) + (await db.em.count(Payout, live)) > 0;
  }

  private async removeTestPurchases(ctx: SystemContext): Promise<void> {
    if (this.stripe.mode !== 'live') return;
    const now = this.clock.now();
    await ctx.db.em.nativeUpdate(
      Purchase,
      { mode: 'test', removedAt: null },
      { removedAt: now, flaggedAt: now, contest: null, needsRecount: true },
    );
    const removed = await ctx.db.em.find(Purchase, { mode: 'test', needsRecount: true });
    for (const advertiserId of new Set(removed.map((purchase) => purchase.advertiserId))) {
      await this.withholding.recount(ctx, { advertiserId });
    }
  }

  /** Such rows also predate tax and frozen earnings, so each is read again. */
  private async findModesOfPurchases(ctx: SystemContext): Promise<void> {
    const { charges } = this.stripe.requireClient().v1;
    for (const { paymentIntentId } of await ctx.db.em.find(Purchase, { mode: null })) {
      const found = await charges.list({ payment_intent: paymentIntentId }).catch(unlessUnknown);
      const isKnown = Boolean(found?.data.length);
      if (isKnown) await this.purchases.reconcile(ctx, paymentIntentId);
      await ctx.db.em.nativeUpdate(
        Purchase,
        { paymentIntentId, mode: null },
        { mode: this.modeIf(isKnown) },
      );
    }
  }

  private async findModesOfAccounts({ db }: SystemContext): Promise<void> {
    for (const { id, stripeAccountId } of await db.em.find(Publisher, UNKNOWN_ACCOUNT)) {
      const readiness = stripeAccountId && (await this.connect.readinessOfAny(stripeAccountId));
      const stripeAccountMode = this.modeIf(Boolean(readiness));
      await db.em.nativeUpdate(Publisher, { id, stripeAccountId }, { stripeAccountMode });
    }
  }

  private async findModesOfPayouts({ db }: SystemContext): Promise<void> {
    for (const { id, status, destination } of await db.em.find(Payout, { mode: null })) {
      const isKnown =
        (await this.connect.findTransfer(id)) ??
        (status !== 'paid' && (await this.connect.readinessOfAny(destination)));
      await db.em.nativeUpdate(Payout, { id }, { mode: this.modeIf(Boolean(isKnown)) });
    }
  }

  /** Only the live key makes a row live: what one test key does not know may be another sandbox's. */
  private modeIf(isKnown: boolean): StripeMode | null {
    if (isKnown) return this.stripe.mode;
    return this.stripe.mode === 'live' ? 'test' : null;
  }
}
