import { defineEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../../platform/index.js';
import { Seat } from '../seats/seat.entities.js';
import type { StripeMode } from '../stripe/stripe.client.js';
import type { SeatStage } from './stages.js';

/** A bought seat began or ended its trial, or began or stopped paying. */
export const StageChange = defineEntity({
  name: 'SeatStageChange',
  ...systemTable('seat_stage_changes'),
  properties: {
    id: column.id().primary(),
    seat: () => p.manyToOne(Seat).mapToPk().index().deleteRule('cascade'),
    oldStage: p.text().$type<SeatStage>(),
    newStage: p.text().$type<SeatStage>(),
    changedAt: column.instant(),
  },
  checks: [{ name: 'seat_stage_changes_differ', expression: 'old_stage <> new_stage' }],
});

/** A paid invoice for a seat. Amounts are before tax, in the currency's smallest unit. */
export const SeatPayment = defineEntity({
  name: 'SeatPayment',
  ...systemTable('seat_payments'),
  properties: {
    invoiceId: p.text().primary(),
    mode: p.text().$type<StripeMode>(),
    currency: p.text(),
    amount: column.count(),
    /** Refunded, or lost in a dispute. */
    returned: column.count(),
    paidAt: column.instant().index(),
  },
  checks: [{ name: 'seat_payments_amounts', expression: 'returned between 0 and amount' }],
});
