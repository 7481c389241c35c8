import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  Every,
  HandlesForSystem,
  HOUR,
  Log,
  OutboxService,
  type SystemContext,
} from '../../../../platform/index.js';
import { BILLING_QUEUE } from '../inbox/webhook-inbox.service.js';
import { OffersService, type Store, STORES } from '../offers.service.js';
import { applyTerms, isSameSeat, type Terms } from '../seats/seat-rules.js';
import { Seat } from '../seats/seat.entities.js';
import { StripeClient } from '../stripe/stripe.client.js';
import { StripeWebhooksService } from '../stripe/stripe-webhooks.service.js';
import type { SeatSource } from './seat-source.js';
import { SeatSourcesService } from './seat-sources.service.js';
import { syncOf, syncSeat } from './sync-job.js';

/** Repairs go out at this pace, so that a backlog never delays a new purchase. */
const REPAIRS_A_SECOND = 10;

const reconcileStore = defineJob({
  name: 'licensing.reconcile-store',
  title: 'Comparing seats with a store',
  payload: z.enum(STORES),
  queue: BILLING_QUEUE,
  maxAttempts: 3,
});

/** Finds what missed events have left wrong. It only asks for a fresh look, and writes no seat. */
@Injectable()
export class ReconciliationService {
  constructor(
    private readonly offers: OffersService,
    private readonly sources: SeatSourcesService,
    private readonly stripe: StripeClient,
    private readonly stripeWebhooks: StripeWebhooksService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  @Every(HOUR, 'licensing.reconcile')
  async request(ctx: SystemContext): Promise<void> {
    const jobs = [];
    for (const store of STORES) {
      const isUsed =
        store === 'discord'
          ? this.offers.sellsAt(store) || (await ctx.db.em.count(Seat, { provider: store })) > 0
          : this.sources.byStore[store];
      if (isUsed) jobs.push({ payload: store, key: store, lane: `reconcile:${store}` });
    }
    await this.outbox.addMany(ctx, reconcileStore, jobs);
  }

  @HandlesForSystem(reconcileStore)
  async reconcile(ctx: SystemContext, store: Store): Promise<void> {
    const source = this.sources.byStore[store];
    if (!source) return;
    try {
      const repairs = (await this.drifted(ctx, store, source)).map((externalId, index) => {
        const dueAt = this.clock.after(Math.floor(index / REPAIRS_A_SECOND) * 1000);
        return syncOf({ provider: store, externalId }, 'drift', dueAt);
      });
      await this.outbox.addMany(ctx, syncSeat, repairs);
      if (store === 'stripe') await this.stripeWebhooks.collectMissed(ctx);
    } catch (error) {
      if (!source.isOutage(error)) throw error;
      this.log.warn({ store }, 'A store is not answering; its seats stay as they are');
    }
  }

  private async drifted(ctx: SystemContext, provider: Store, source: SeatSource) {
    const seats = await ctx.db.em.find(Seat, {
      provider,
      // Even a seat that has ended has a customer, whose mode must be known.
      $or: [{ status: { $ne: 'ended' } }, { provider: 'stripe', stripeMode: null }],
    });
    const unlisted = new Map(seats.map((seat) => [seat.externalId, seat]));
    const drifted: string[] = [];
    for await (const terms of source.list(ctx)) {
      const seat = unlisted.get(terms.externalId);
      unlisted.delete(terms.externalId);
      const isOff = seat ? this.differs(seat, terms) : terms.tier && terms.status !== 'ended';
      if (isOff) drifted.push(terms.externalId);
    }
    const isOutOfReach = (seat: Seat) => seat.stripeMode === 'live' && this.stripe.mode === 'test';
    const missing = [...unlisted.values()].filter((seat) => !isOutOfReach(seat));
    return [...drifted, ...missing.map(({ externalId }) => externalId)];
  }

  private differs(seat: Seat, terms: Terms): boolean {
    if (terms.fingerprint) return seat.fingerprint !== terms.fingerprint;
    return !isSameSeat(seat, applyTerms(seat, terms, this.clock.now()));
  }
}
