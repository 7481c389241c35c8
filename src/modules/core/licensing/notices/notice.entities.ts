import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, systemTable, type Tier } from '../../../../platform/index.js';
import { Seat } from '../seats/seat.entities.js';

export const NOTICE_KINDS = ['trial_ending', 'grant_ending', 'payment_failed', 'lapsed'] as const;
export type NoticeKind = (typeof NOTICE_KINDS)[number];

/** Something that people are told about a seat. Its unique key makes that happen once. */
export const SeatNotice = defineEntity({
  name: 'SeatNotice',
  ...systemTable('seat_notices'),
  properties: {
    id: column.id().primary(),
    seatId: () => p.manyToOne(Seat).mapToPk().fieldName('seat_id').deleteRule('cascade'),
    kind: p.text().$type<NoticeKind>(),
    /** The end that is near, the payment's failure, or the lapse. */
    occasion: column.instant(),
    /** Set where a lapse lowered a server's tier: the server, and what it fell to. */
    loweredGuildId: column.id().nullable(),
    loweredTo: p.text().$type<Tier>().nullable(),
    createdAt: column.instant().index(),
  },
  uniques: [{ properties: ['seatId', 'kind', 'occasion'] }],
  checks: [
    {
      name: 'seat_notices_kind_check',
      expression: `kind in ('trial_ending', 'grant_ending', 'payment_failed', 'lapsed')`,
    },
    {
      name: 'seat_notices_lowered_check',
      expression: `(lowered_guild_id is null) = (lowered_to is null) and (lowered_to is null or kind = 'lapsed')`,
    },
  ],
});
export type SeatNotice = InferEntity<typeof SeatNotice>;
