import { Injectable } from '@nestjs/common';
import {
  Clock,
  invalidRequest,
  newId,
  olderThan,
  newestFirst,
  type Slice,
  type SystemContext,
} from '../../../../platform/index.js';
import { seatHasHolder, seatNotFound, wrongProvider } from '../licensing.errors.js';
import type { PaidTier } from '../offers.service.js';
import { newSeat } from './seat-rules.js';
import { SeatWriterService } from './seat-writer.service.js';
import { Seat } from './seat.entities.js';

export interface Grant {
  readonly tier: PaidTier;
  readonly userId: string | null;
  readonly guildId: string | null;
  readonly endsAt: Date | null;
  readonly note: string | null;
}

/** What only the operator does with seats. */
@Injectable()
export class SeatGrantsService {
  constructor(
    private readonly seatWriter: SeatWriterService,
    private readonly clock: Clock,
  ) {}

  list(
    { db }: SystemContext,
    filter: { userId?: string; guildId?: string; externalId?: string },
    slice: Slice,
  ): Promise<Seat[]> {
    return db.em.find(Seat, { ...filter, ...olderThan(slice) }, newestFirst(slice));
  }

  async get({ db }: SystemContext, id: string): Promise<Seat> {
    const seat = await db.em.findOne(Seat, { id });
    if (!seat) throw seatNotFound('There is no seat with this id.');
    return seat;
  }

  grant(ctx: SystemContext, grant: Grant): Promise<Seat> {
    const now = this.clock.now();
    if (grant.endsAt && grant.endsAt <= now) throw invalidRequest('ends_at: must be in the future');
    const id = newId();
    const seat: Seat = {
      ...newSeat('operator', id, grant.tier, now),
      ...grant,
      id,
      status: 'active',
    };
    return this.seatWriter.locked(ctx, (tx) => this.seatWriter.save(tx, null, seat));
  }

  /** A store's seat comes back at the next look if the store still counts it as live. */
  end(ctx: SystemContext, id: string): Promise<Seat> {
    return this.seatWriter.locked(ctx, async (tx) => {
      const seat = await this.get(tx, id);
      if (seat.status === 'ended') return seat;
      const endsAt = this.clock.now();
      return this.seatWriter.save(tx, seat, { ...seat, status: 'ended', endsAt, renewsAt: null });
    });
  }

  /** For a purchase that named no Discord user, such as one made on Whop's own storefront. */
  assign(ctx: SystemContext, id: string, userId: string): Promise<Seat> {
    return this.seatWriter.locked(ctx, async (tx) => {
      const seat = await this.get(tx, id);
      if (seat.userId && seat.userId !== userId) {
        throw seatHasHolder('This seat already belongs to someone else.');
      }
      return this.seatWriter.save(tx, seat, { ...seat, userId });
    });
  }

  async stripeCustomerOf(ctx: SystemContext, id: string): Promise<string> {
    const { customerId } = await this.get(ctx, id);
    if (!customerId) throw wrongProvider('Only a seat bought through Stripe has a portal.');
    return customerId;
  }
}
