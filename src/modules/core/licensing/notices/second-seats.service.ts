import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  ChannelDeliveryService,
  Clock,
  defineJob,
  escapeText,
  HandlesForSystem,
  id,
  isRejection,
  type JobRun,
  MINUTE,
  onBehalfOf,
  OutboxService,
  QUEUES,
  StandingsService,
  type SystemContext,
} from '../../../../platform/index.js';
import { isLive, LIVE_STATUSES } from '../seats/seat-rules.js';
import { Seat } from '../seats/seat.entities.js';
import { secondSeatText } from './notice.views.js';

/** By then Discord has ended the plan that it replaced, and a second trial is cancelled. */
const WAIT_MS = MINUTE;

const payload = z.object({ seatId: id, otherSeatId: id });

const tellOfSecondSeat = defineJob({
  name: 'licensing.tell-of-second-seat',
  title: 'Telling a holder that a server is paid for twice',
  payload,
  queue: QUEUES.timelyMessages,
});

/** Two checkouts that were open at once can both be paid, and neither buyer saw the other's. */
@Injectable()
export class SecondSeatsService {
  constructor(
    private readonly delivery: ChannelDeliveryService,
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  /** Call it under the seats' lock, with each seat that is saved. */
  async seatChanged(tx: SystemContext, before: Seat | null, seat: Seat): Promise<void> {
    const hasStarted = isLive(seat) && (!before || before.status === 'pending');
    if (!hasStarted || seat.provider === 'operator' || !seat.guildId) return;
    const other = await tx.db.em.findOne(
      Seat,
      {
        guildId: seat.guildId,
        id: { $ne: seat.id },
        provider: { $ne: 'operator' },
        status: LIVE_STATUSES,
      },
      { orderBy: { id: 'desc' } },
    );
    if (!other) return;
    const options = { dueAt: this.clock.after(WAIT_MS) };
    await this.outbox.add(
      tx,
      tellOfSecondSeat,
      { seatId: seat.id, otherSeatId: other.id },
      options,
    );
    if (other.userId === seat.userId) return;
    await this.outbox.add(
      tx,
      tellOfSecondSeat,
      { seatId: other.id, otherSeatId: seat.id },
      options,
    );
  }

  @HandlesForSystem(tellOfSecondSeat)
  async tell(
    ctx: SystemContext,
    { seatId, otherSeatId }: z.infer<typeof payload>,
    { nonce }: JobRun,
  ): Promise<void> {
    const seat = await ctx.db.em.findOne(Seat, { id: seatId, status: LIVE_STATUSES });
    const other = await ctx.db.em.findOne(Seat, { id: otherSeatId, status: LIVE_STATUSES });
    if (!seat?.userId || !seat.guildId || other?.guildId !== seat.guildId) return;
    const { guildId, userId } = seat;
    const name = (await this.standings.many(ctx, [guildId])).get(guildId)?.tenant.name;
    const content = secondSeatText(seat, other, name && `**${escapeText(name)}**`);
    const sender = { ...ctx, ...onBehalfOf(ctx, guildId) };
    try {
      await this.delivery.postDirect(sender, userId, { content }, nonce);
    } catch (error) {
      // They take no direct messages.
      if (!isRejection(error)) throw error;
    }
  }
}
