import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Clock, Config, Log, Scopes } from '../../../platform/index.js';
import { asTestOnly } from '../seats/seat-rules.js';
import { SeatStore } from '../seats/seat-store.js';
import { Seat } from '../seats/seat.entities.js';
import { Reconciliation } from '../sync/reconciliation.js';
import { StripeAccount } from './stripe-account.js';

/** Brings the seats in line with the key's mode, before the process serves anyone. */
@Injectable()
export class StripeModeService implements OnApplicationBootstrap {
  constructor(
    private readonly account: StripeAccount,
    private readonly store: SeatStore,
    private readonly reconciliation: Reconciliation,
    private readonly scopes: Scopes,
    private readonly config: Config,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    const usesSeats = this.config.runs('api') || this.config.runs('worker');
    if (!this.account.client || !usesSeats) return;
    const ctx = this.scopes.system();
    const { mode } = this.account;
    const unended = { provider: 'stripe', status: { $ne: 'ended' } } as const;

    if (mode === 'live') {
      await this.store.locked(ctx, async (tx) => {
        for (const seat of await tx.db.em.find(Seat, { ...unended, stripeMode: 'test' })) {
          await this.store.save(tx, seat, asTestOnly(seat, this.clock.now()));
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
