import { Injectable } from '@nestjs/common';
import {
  Clock,
  HandlesForSystem,
  Log,
  OutboxService,
  type SystemContext,
} from '../../../../platform/index.js';
import { afterOutage } from '../inbox/webhook-inbox.service.js';
import {
  applyTerms,
  asTestOnly,
  isLive,
  lapseIfDue,
  newSeat,
  type Terms,
} from '../seats/seat-rules.js';
import { SeatWriterService } from '../seats/seat-writer.service.js';
import { Seat } from '../seats/seat.entities.js';
import type { SeatSource, Verdict } from './seat-source.js';
import { SeatSourcesService } from './seat-sources.service.js';
import { syncOf, type SyncRequest, syncSeat } from './sync-job.js';

function withoutTerms(seat: Seat, verdict: Exclude<Verdict, Terms>, now: Date): Seat {
  switch (verdict) {
    case 'gone':
      return { ...seat, status: 'ended' };
    case 'test_only':
      return asTestOnly(seat, now);
    case 'out_of_reach':
      // Without its fingerprint, it is read again once the live key is back.
      return { ...seat, fingerprint: null };
    case undefined:
      return lapseIfDue(seat, now);
  }
}

/** Brings a seat up to date with its store. Even a lapse that is due waits for the store's word. */
@Injectable()
export class SeatSyncService {
  constructor(
    private readonly sources: SeatSourcesService,
    private readonly seatWriter: SeatWriterService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  @HandlesForSystem(syncSeat)
  async sync(ctx: SystemContext, request: SyncRequest): Promise<void> {
    const { provider, externalId } = request;
    const source = provider === 'operator' ? undefined : this.sources.byStore[provider];
    const terms = source && (await this.ask(ctx, source, request));

    await this.seatWriter.locked(ctx, async (tx) => {
      const now = this.clock.now();
      const stored = await tx.db.em.findOne(Seat, { provider, externalId });
      if (typeof terms === 'object') {
        const seat = stored ?? (await this.firstSeen(tx, request, terms));
        const isPaid = terms.status === 'active' && !terms.mayBeUnpaid;
        if (seat) await this.seatWriter.save(tx, stored, applyTerms(seat, terms, now), { isPaid });
        if (seat && terms.changesAt) {
          await this.outbox.addMany(tx, syncSeat, [syncOf(seat, 'bill_due', terms.changesAt)]);
        }
      } else if (stored) {
        await this.seatWriter.save(tx, stored, withoutTerms(stored, terms, now));
      }
    });
  }

  private async ask(ctx: SystemContext, source: SeatSource, request: SyncRequest) {
    const { provider, externalId, reason, dueAt } = request;
    const seat = await ctx.db.em.findOne(Seat, { provider, externalId });
    try {
      if (seat?.isMovedHere && isLive(seat)) {
        await source.storeGuild?.(externalId, seat.guildId ?? null);
      }
      const withPayments = reason === 'reversal' || (seat?.hasReversals ?? false);
      return await source.fetch(ctx, externalId, { seat, withPayments });
    } catch (error) {
      if (!source.isOutage(error)) throw error;
      this.log.warn({ provider, externalId }, 'A store is not answering; the seat stays as it is');
      throw afterOutage(this.clock.millis() - dueAt);
    }
  }

  private async firstSeen(
    { db }: SystemContext,
    { provider }: SyncRequest,
    { externalId, tier, userId, guildId }: Terms,
  ): Promise<Seat | undefined> {
    if (!tier) return undefined;
    const seat = newSeat(provider, externalId, tier, this.clock.now());
    if (provider !== 'discord' || guildId || !userId) return seat;

    // Discord changes a person's plan by ending one entitlement and making another.
    const where = { provider, userId, isPinned: false };
    const earlier = await db.em.findOne(Seat, where, { orderBy: { id: 'desc' } });
    return { ...seat, guildId: earlier?.guildId ?? null, isMovedHere: true };
  }
}
