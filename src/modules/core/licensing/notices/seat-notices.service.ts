import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  DAY,
  defineJob,
  Every,
  HOUR,
  id,
  includesTier,
  inTransaction,
  MINUTE,
  newId,
  OutboxService,
  QUEUES,
  type SystemContext,
  type Tier,
} from '../../../../platform/index.js';
import { LIVE_STATUSES } from '../seats/seat-rules.js';
import { Seat } from '../seats/seat.entities.js';
import { StripeClient } from '../stripe/stripe.client.js';
import { UsedTrial } from '../trials/used-trial.entities.js';
import {
  nearEndOf,
  type Occasion,
  occasionOfChange,
  stillHolds,
  WARNING_MS,
} from './notice-rules.js';
import { SeatNotice } from './notice.entities.js';

const SHOWN_FOR_MS = 14 * DAY;
const MOST_SHOWN = 20;

/** Discord changes a plan by ending one entitlement and making another, in either order. */
const DISCORD_REPLACES_WITHIN_MS = MINUTE;

const payload = z.object({ noticeId: id, to: z.enum(['holder', 'owner']) });
export type NoticeRequest = z.infer<typeof payload>;

export const sendNotice = defineJob({
  name: 'licensing.send-notice',
  title: 'Telling someone of their seat',
  payload,
  queue: QUEUES.timelyMessages,
});

export interface CurrentNotice {
  readonly notice: SeatNotice;
  readonly seat: Seat;
}

/** Decides what people are told of a seat, once for each occasion. */
@Injectable()
export class SeatNoticesService {
  constructor(
    private readonly stripe: StripeClient,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  /** In the change's transaction. `loweredTo` is its server's new tier, if that fell. */
  async seatChanged(
    tx: SystemContext,
    before: Seat | null,
    seat: Seat,
    loweredTo: Tier | undefined,
  ): Promise<void> {
    const occasion = occasionOfChange(before, seat, this.clock.now());
    if (!occasion || (before && (await this.isRefusedTrial(tx, before)))) return;
    await this.add(tx, seat, occasion, loweredTo);
  }

  @Every(HOUR, 'licensing.warn-of-ends')
  async warnOfEnds(ctx: SystemContext): Promise<void> {
    const soon = { $lte: this.clock.after(WARNING_MS) };
    const seats = await ctx.db.em.find(Seat, {
      status: LIVE_STATUSES,
      $and: [
        { $or: [{ status: 'trialing' }, { provider: 'operator' }] },
        { $or: [{ endsAt: soon }, { renewsAt: soon }] },
      ],
    });
    for (const seat of seats) {
      const end = nearEndOf(seat, this.clock.now());
      if (end) await inTransaction(ctx, (tx) => this.add(tx, seat, end));
    }
  }

  /** The latest notice of each of a holder's or a server's seats, while it holds. Newest first. */
  async current(
    ctx: SystemContext,
    whose: { userId: string } | { guildId: string },
  ): Promise<CurrentNotice[]> {
    const seats = await ctx.db.em.find(Seat, whose);
    const notices = await ctx.db.em.find(
      SeatNotice,
      { seatId: seats.map((seat) => seat.id), createdAt: { $gt: this.clock.after(-SHOWN_FOR_MS) } },
      { orderBy: { id: 'desc' } },
    );
    const current: CurrentNotice[] = [];
    for (const [seatId, [notice]] of Map.groupBy(notices, (one) => one.seatId)) {
      const seat = seats.find((one) => one.id === seatId);
      const shown = notice && seat && (await this.asOfNow(ctx, { notice, seat }));
      // A server that has as much again has lost nothing, though the holder has.
      const isMadeUpFor =
        'guildId' in whose && notice?.loweredTo && seat && (await this.hasSeatAsGood(ctx, seat));
      if (shown && !isMadeUpFor) current.push(shown);
      if (current.length === MOST_SHOWN) break;
    }
    return current;
  }

  /** Nothing, if it is out of date. */
  async find(ctx: SystemContext, noticeId: string): Promise<CurrentNotice | undefined> {
    const notice = await ctx.db.em.findOne(SeatNotice, { id: noticeId });
    const seat = notice && (await ctx.db.em.findOne(Seat, { id: notice.seatId }));
    if (!notice || !seat) return undefined;
    return this.asOfNow(ctx, { notice, seat });
  }

  /** Leaves out the tier that the server fell to, once the seat has left it or it has risen. */
  private async asOfNow(
    ctx: SystemContext,
    told: CurrentNotice,
  ): Promise<CurrentNotice | undefined> {
    if (!(await this.holds(ctx, told))) return undefined;
    const { notice, seat } = told;
    const { loweredTo, loweredGuildId } = notice;
    if (!loweredTo) return told;
    const tiers = await this.liveTiersAround(ctx, seat);
    const isStillLow =
      loweredGuildId === seat.guildId && tiers.every((tier) => includesTier(loweredTo, tier));
    return isStillLow
      ? told
      : { seat, notice: { ...notice, loweredTo: null, loweredGuildId: null } };
  }

  private async hasSeatAsGood(ctx: SystemContext, seat: Seat): Promise<boolean> {
    return (await this.liveTiersAround(ctx, seat)).some((tier) => includesTier(tier, seat.tier));
  }

  private async liveTiersAround({ db }: SystemContext, { guildId }: Seat): Promise<Tier[]> {
    const seats = guildId ? await db.em.find(Seat, { guildId, status: LIVE_STATUSES }) : [];
    return seats.map(({ tier }) => tier);
  }

  private async holds({ db }: SystemContext, { notice, seat }: CurrentNotice): Promise<boolean> {
    if (!stillHolds(notice, seat) || this.isTestOnly(seat)) return false;
    if (notice.kind !== 'lapsed' || !seat.guildId) return true;
    // A seat that was bought in its place makes the lapse no news.
    const successors = await db.em.count(Seat, {
      guildId: seat.guildId,
      status: LIVE_STATUSES,
      createdAt: { $gte: new Date(notice.occasion.getTime() - DISCORD_REPLACES_WITHIN_MS) },
      id: { $gt: seat.id },
      userId: seat.userId ?? null,
    });
    return successors === 0;
  }

  /** A second trial is cancelled as it starts, with a message of its own. */
  private async isRefusedTrial({ db }: SystemContext, seat: Seat): Promise<boolean> {
    const isNew = seat.status === 'trialing' && seat.createdAt > this.clock.after(-HOUR);
    return isNew && (await db.em.count(UsedTrial, { seatId: seat.id })) === 0;
  }

  private isTestOnly({ stripeMode }: Seat): boolean {
    return stripeMode === 'test' && this.stripe.mode === 'live';
  }

  private async add(
    tx: SystemContext,
    seat: Seat,
    { kind, occasion }: Occasion,
    loweredTo?: Tier,
  ): Promise<void> {
    if (this.isTestOnly(seat)) return;
    const noticeId = newId();
    const isLowered = kind === 'lapsed' && loweredTo !== undefined;
    const added = await tx.db.run(sql`
      insert into seat_notices
        (id, seat_id, kind, occasion, lowered_guild_id, lowered_to, created_at)
      values (${noticeId}, ${seat.id}, ${kind}, ${occasion}, ${isLowered ? seat.guildId : null},
        ${isLowered ? loweredTo : null}, ${this.clock.now()})
      on conflict (seat_id, kind, occasion) do nothing`);
    if (added === 0) return;

    const dueAt = this.clock.after(seat.provider === 'discord' ? DISCORD_REPLACES_WITHIN_MS : 0);
    const options = { lane: `notices:${seat.id}`, dueAt };
    await this.outbox.add(tx, sendNotice, { noticeId, to: 'holder' }, options);
  }
}
