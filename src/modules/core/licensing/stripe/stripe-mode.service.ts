import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Clock, Config, Log, ScopesService } from '../../../../platform/index.js';
import { asTestOnly } from '../seats/seat-rules.js';
import { SeatWriterService } from '../seats/seat-writer.service.js';
import { Seat } from '../seats/seat.entities.js';
import { ReconciliationService } from '../sync/reconciliation.service.js';
import { StripeClient } from './stripe.client.js';

/** Brings the seats in line with the key's mode, before the process serves anyone. */
@Injectable()
export class StripeModeService implements OnApplicationBootstrap {
  constructor(
    private readonly stripe: StripeClient,
    private readonly seatWriter: SeatWriterService,
    private readonly reconciliation: ReconciliationService,
    private readonly scopes: ScopesService,
    private readonly config: Config,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    const usesSeats = this.config.runs('api') || this.config.runs('worker');
    if (!this.stripe.client || !usesSeats) return;
    const ctx = this.scopes.system();
    const { mode } = this.stripe;
    const unended = { provider: 'stripe', status: { $ne: 'ended' } } as const;

    if (mode === 'live') {
      await this.seatWriter.locked(ctx, async (tx) => {
        for (const seat of await tx.db.em.find(Seat, { ...unended, stripeMode: 'test' })) {
          await this.seatWriter.save(tx, seat, asTestOnly(seat, this.clock.now()));
        }
      });
    } else {
      const seats = await ctx.db.em.count(Seat, { ...unended, stripeMode: 'live' });
      if (seats > 0) this.log.warn({ seats }, 'STRIPE_SECRET_KEY is a test key; live seats wait');
    }
    const unread = await ctx.db.em.count(Seat, { ...unended, fingerprint: null });
    if (unread > 0) await this.reconciliation.request(ctx);
  }
}
