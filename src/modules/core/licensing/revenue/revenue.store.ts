import { sql } from 'kysely';
import { type DayRange, newId, type SystemContext } from '../../../../platform/index.js';
import type { Seat } from '../seats/seat.entities.js';
import type { StripeMode } from '../stripe/stripe.client.js';
import { StageChange } from './revenue.entities.js';
import { type SeatStage, type StageMoves, stageOf } from './stages.js';

/** A seat stays on trial until its first payment arrives, whatever its status says. */
export async function currentStage({ db }: SystemContext, seat: Seat | null): Promise<SeatStage> {
  const stage = stageOf(seat);
  if (!seat || stage !== 'paying') return stage;
  const last = await db.em.findOne(StageChange, { seat: seat.id }, { orderBy: { id: 'desc' } });
  return last?.newStage === 'trial' ? 'trial' : stage;
}

export async function noteStageChange(
  ctx: SystemContext,
  before: Seat | null,
  after: Seat,
  changedAt: Date,
  isPaid: boolean,
): Promise<void> {
  const [oldStage, newStage] = [await currentStage(ctx, before), stageOf(after)];
  const awaitsFirstPayment = oldStage === 'trial' && newStage === 'paying' && !isPaid;
  if (oldStage === newStage || awaitsFirstPayment) return;
  await ctx.db.em.insert(StageChange, {
    id: newId(),
    seat: after.id,
    oldStage,
    newStage,
    changedAt,
  });
}

export function stageMoves({ db }: SystemContext, { start, end }: DayRange, mode: StripeMode) {
  return db.rows(sql<StageMoves>`
    select case when changed_at >= ${start} then (changed_at at time zone 'UTC')::date end as day,
      old_stage, new_stage, count(*)::integer as seats
    from seat_stage_changes join seats on seats.id = seat_id
    where changed_at < ${end} and coalesce(stripe_mode, ${mode}) = ${mode}
    group by 1, 2, 3`);
}

export function paymentsByDay({ db }: SystemContext, { start, end }: DayRange, mode: StripeMode) {
  return db.rows(sql<{ day: string; currency: string; paid: number; returned: number }>`
    select (paid_at at time zone 'UTC')::date as day, currency,
      sum(amount)::float8 as paid, sum(returned)::float8 as returned
    from seat_payments
    where paid_at >= ${start} and paid_at < ${end} and mode = ${mode}
    group by 1, 2 order by 1, 2`);
}
