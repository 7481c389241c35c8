import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  Clock,
  inTransaction,
  onBehalfOf,
  OutboxService,
  type SystemContext,
  type Tier,
} from '../../../../platform/index.js';
import { LicensesService } from '../licenses.service.js';
import { SeatNoticesService } from '../notices/seat-notices.service.js';
import { SecondSeatsService } from '../notices/second-seats.service.js';
import { syncOf, syncSeat } from '../sync/sync-job.js';
import { TrialsService } from '../trials/trials.service.js';
import { isLive, isSameSeat } from './seat-rules.js';
import { Seat } from './seat.entities.js';
import { noteStageChange } from '../revenue/revenue.store.js';

/** The one writer of seats. It keeps the guilds' tiers and the seats' due times in step. */
@Injectable()
export class SeatWriterService {
  constructor(
    private readonly licenses: LicensesService,
    private readonly trials: TrialsService,
    private readonly outbox: OutboxService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
    private readonly notices: SeatNoticesService,
    private readonly secondSeats: SecondSeatsService,
  ) {}

  /** Seats change rarely and a move spans guilds, so one lock covers them all. */
  locked<T>(ctx: SystemContext, work: (tx: SystemContext) => Promise<T>): Promise<T> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.run(sql`select pg_advisory_xact_lock(hashtextextended('galvan.seats', 0))`);
      return work(tx);
    });
  }

  /**
   * Call it inside `locked`, with the seat as it was read there. `isPaid` is a store's word that
   * the period's money has arrived.
   */
  async save(
    tx: SystemContext,
    before: Seat | null,
    changed: Seat,
    { isPaid = false } = {},
  ): Promise<Seat> {
    const now = this.clock.now();
    const hasMoved = (before?.guildId ?? null) !== changed.guildId;
    const seat = { ...changed, ...(hasMoved && { activatedAt: changed.guildId ? now : null }) };
    if (before && isSameSeat(before, seat)) {
      if (isPaid) await noteStageChange(tx, before, seat, now, isPaid);
      return before;
    }

    if (before) await tx.db.em.nativeUpdate(Seat, { id: seat.id }, seat);
    else await tx.db.em.insert(Seat, { ...seat });
    await this.trials.record(tx, seat);

    await noteStageChange(tx, before, seat, now, isPaid);
    if (isLive(seat) && seat.endsAt) {
      await this.outbox.addMany(tx, syncSeat, [syncOf(seat, 'due', seat.endsAt)]);
    }
    let newTier: Tier | undefined;
    for (const guildId of new Set([before?.guildId, seat.guildId])) {
      if (!guildId) continue;
      if (hasMoved) {
        const action = guildId === seat.guildId ? 'seat.activated' : 'seat.deactivated';
        const details = { seat_id: seat.id, user_id: seat.userId, tier: seat.tier };
        await this.audit.record(onBehalfOf(tx, guildId), action, details);
      }
      const change = await this.licenses.recompute(tx, guildId);
      if (guildId === seat.guildId) newTier = change?.to;
    }
    await this.notices.seatChanged(tx, before, seat, newTier);
    await this.secondSeats.seatChanged(tx, before, seat);
    return seat;
  }
}
