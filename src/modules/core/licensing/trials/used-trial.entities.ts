import { defineEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../../platform/index.js';
import { Seat } from '../seats/seat.entities.js';

/** A buyer or a server that has had a trial, wherever that seat is today. */
export const UsedTrial = defineEntity({
  name: 'UsedTrial',
  ...systemTable('used_trials'),
  properties: {
    usedBy: p.text().$type<'buyer' | 'server'>().primary(),
    discordId: column.id().primary(),
    seatId: () => p.manyToOne(Seat).mapToPk().fieldName('seat_id').primary(),
  },
  checks: [{ name: 'used_trials_used_by_check', expression: "used_by in ('buyer', 'server')" }],
});
