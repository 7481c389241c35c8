import { z } from 'zod';
import { id, listOf, timestamp } from '../../../../platform/index.js';
import { NOTICE_KINDS } from './notice.entities.js';
import { holderText, serverText } from './notice.views.js';
import type { CurrentNotice } from './seat-notices.service.js';

export const noticeList = listOf(
  'SeatNotice',
  z
    .object({
      id,
      seat_id: id,
      kind: z.enum([...NOTICE_KINDS, 'ending']).meta({
        description: 'Whoever does not hold the seat sees `ending` in place of `payment_failed`.',
      }),
      message: z.string(),
      created_at: timestamp,
    })
    .meta({ id: 'SeatNotice' }),
);

const DATES = new Intl.DateTimeFormat('en-GB', {
  dateStyle: 'long',
  timeStyle: 'short',
  timeZone: 'UTC',
});

export function presentNotice(
  { notice, seat }: CurrentNotice,
  isHolder: boolean,
  server: string | undefined,
) {
  const time = (instant: Date) => `${DATES.format(instant)} UTC`;
  const wording = { time, server, holder: undefined };
  return {
    id: notice.id,
    seat_id: seat.id,
    kind: notice.kind === 'payment_failed' && !isHolder ? ('ending' as const) : notice.kind,
    message: (isHolder ? holderText : serverText)(notice, seat, wording),
    created_at: notice.createdAt.toISOString(),
  };
}
