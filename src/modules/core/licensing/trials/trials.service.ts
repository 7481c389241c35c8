import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  ChannelDeliveryService,
  Clock,
  Config,
  defineJob,
  type GuildContext,
  Handles,
  HandlesForSystem,
  id,
  isRejection,
  type JobRun,
  OutboxService,
  QUEUES,
  type SystemContext,
  warning,
  wholeNumberVariable,
} from '../../../../platform/index.js';
import { trialUsed } from '../licensing.errors.js';
import { currentStage } from '../revenue/revenue.store.js';
import { Seat } from '../seats/seat.entities.js';
import { StripeClient } from '../stripe/stripe.client.js';
import { syncOf, syncSeat } from '../sync/sync-job.js';

/** In a subscription's metadata: Checkout gave this trial. One that the operator gave is left alone. */
export const TRIAL_MARK = 'checkout_trial';

const variables = z.object({ STRIPE_TRIAL_DAYS: wholeNumberVariable(0, 730).default(0) });

const cancelSecondTrial = defineJob({
  name: 'licensing.cancel-second-trial',
  title: 'Cancelling a second trial',
  payload: z.object({ seatId: id }),
  queue: syncSeat.queue,
  maxAttempts: syncSeat.maxAttempts,
});

const tellOfSecondTrial = defineJob({
  name: 'licensing.tell-of-second-trial',
  title: 'Telling a buyer of a cancelled trial',
  payload: z.object({ userId: id }),
  queue: QUEUES.timelyMessages,
});

/** One trial for a buyer, and one for a server. */
@Injectable()
export class TrialsService {
  private readonly days: number;

  constructor(
    private readonly stripe: StripeClient,
    private readonly delivery: ChannelDeliveryService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    config: Config,
  ) {
    this.days = config.read(variables).STRIPE_TRIAL_DAYS;
  }

  /** None after a trial, or after any subscription at Stripe. */
  async daysFor(ctx: SystemContext, userId: string, guildId: string): Promise<number> {
    if (this.days === 0) return 0;
    const seats = await ctx.db.em.count(Seat, {
      provider: 'stripe',
      $and: [
        { $or: [{ userId }, { guildId }] },
        { $or: [{ stripeMode: this.stripe.mode }, { stripeMode: null }] },
      ],
    });
    return seats > 0 || (await this.usedSeats(ctx, userId, guildId)).length > 0 ? 0 : this.days;
  }

  async assertMayEnter(tx: SystemContext, seat: Seat, guildId: string): Promise<void> {
    if ((await currentStage(tx, seat)) !== 'trial') return;
    const used = await this.usedSeats(tx, null, guildId);
    if (used.length > 0 && !used.includes(seat.id)) {
      throw trialUsed('This server has had a trial. The seat can move here once it is paid for.');
    }
  }

  /** Call it under the seats' lock, with each seat that is saved. */
  async record(tx: SystemContext, seat: Seat): Promise<void> {
    if (seat.status !== 'trialing') return;
    const { id: seatId, userId = null, guildId = null } = seat;
    const used = await this.usedSeats(tx, userId, guildId);
    // Two checkouts that were open at once were each promised a trial.
    if (seat.provider === 'stripe' && used.length > 0 && !used.includes(seatId)) {
      return this.outbox.add(tx, cancelSecondTrial, { seatId }, { key: seatId, lane: seatId });
    }
    await tx.db.run(sql`
      insert into used_trials (used_by, discord_id, seat_id)
      select used_by, discord_id, ${seatId}
      from (values ('buyer', ${userId}::bigint), ('server', ${guildId}::bigint))
        as users (used_by, discord_id)
      where discord_id is not null
      on conflict do nothing`);
  }

  /** Ending the trial early would charge someone who agreed to pay nothing yet, so it is cancelled. */
  @HandlesForSystem(cancelSecondTrial)
  async cancel(ctx: SystemContext, { seatId }: { seatId: string }): Promise<void> {
    const seat = await ctx.db.em.findOneOrFail(Seat, { id: seatId });
    const { subscriptions } = this.stripe.requireClient().v1;
    const { status, metadata } = await subscriptions.retrieve(seat.externalId);
    if (status !== 'trialing' || !metadata[TRIAL_MARK]) return;
    await subscriptions.cancel(seat.externalId);
    await this.outbox.addMany(ctx, syncSeat, [syncOf(seat, 'news', this.clock.now())]);
    const { userId, guildId } = seat;
    if (userId && guildId)
      await this.outbox.addMany(ctx, tellOfSecondTrial, [{ payload: { userId }, guildId }]);
  }

  @Handles(tellOfSecondTrial)
  async tell(ctx: GuildContext, { userId }: { userId: string }, { nonce }: JobRun): Promise<void> {
    const message = warning(
      'Your trial was cancelled',
      'Each buyer and each server gets one trial, and you or the server had one already. Nothing was charged. Run `/premium buy` to subscribe without a trial.',
    );
    try {
      await this.delivery.postDirect(ctx, userId, message, nonce);
    } catch (error) {
      // They take no direct messages.
      if (!isRejection(error)) throw error;
    }
  }

  private async usedSeats({ db }: SystemContext, userId: string | null, guildId: string | null) {
    const rows = await db.rows(sql<{ seatId: string }>`
      select seat_id from used_trials join seats on seats.id = seat_id
      where coalesce(stripe_mode = ${this.stripe.mode}, true)
        and (used_by, discord_id) in (('buyer', ${userId}::bigint), ('server', ${guildId}::bigint))`);
    return rows.map(({ seatId }) => seatId);
  }
}
