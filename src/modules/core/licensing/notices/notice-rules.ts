import { DAY } from '../../../../platform/index.js';
import { isLive } from '../seats/seat-rules.js';
import type { Seat } from '../seats/seat.entities.js';
import type { SeatNotice } from './notice.entities.js';

export const WARNING_MS = 3 * DAY;

export type Occasion = Pick<SeatNotice, 'kind' | 'occasion'>;

/** What a change to a seat is worth telling. A seat that is first seen lapsed is old news. */
export function occasionOfChange(before: Seat | null, seat: Seat, now: Date): Occasion | undefined {
  if (!before || !isLive(before)) return undefined;
  if (!isLive(seat)) return { kind: 'lapsed', occasion: now };
  const hasFailed = seat.status === 'past_due' && before.status !== 'past_due';
  return hasFailed ? { kind: 'payment_failed', occasion: seat.overdueSince ?? now } : undefined;
}

/** The end of a trial or of a grant. */
function endOf(seat: Seat): Occasion | undefined {
  const occasion = seat.endsAt ?? seat.renewsAt;
  if (!occasion || !isLive(seat)) return undefined;
  if (seat.status === 'trialing') return { kind: 'trial_ending', occasion };
  return seat.provider === 'operator' ? { kind: 'grant_ending', occasion } : undefined;
}

/** An end that is at most three days away. A short trial or grant must also be half over. */
export function nearEndOf(seat: Seat, now: Date): Occasion | undefined {
  const end = endOf(seat);
  if (!end) return undefined;
  const left = end.occasion.getTime() - now.getTime();
  const used = now.getTime() - seat.createdAt.getTime();
  return left > 0 && left <= Math.min(WARNING_MS, used) ? end : undefined;
}

/** A notice is neither sent nor shown once what it says is out of date. */
export function stillHolds({ kind, occasion }: Occasion, seat: Seat): boolean {
  if (kind === 'lapsed') return !isLive(seat);
  if (kind === 'payment_failed') return seat.status === 'past_due';
  const end = endOf(seat);
  return end?.kind === kind && end.occasion.getTime() === occasion.getTime();
}
