import { z } from 'zod';
import { defineEvent, id, pointsOut, timestamp, toDecimal } from '../../../../platform/index.js';
import { type Duel, DUEL_STATUSES } from '../duels.entities.js';

export const duelSchema = z
  .object({
    id,
    status: z.enum(DUEL_STATUSES),
    challenger_id: id,
    opponent_id: id.nullable(),
    stake: pointsOut,
    fee: pointsOut,
    winner_id: id.nullable(),
    payout: pointsOut.nullable().meta({ description: 'What the winner got, the bonus included.' }),
    bonus: pointsOut.nullable(),
    winner_streak: z.int().nullable(),
    created_at: timestamp,
    expires_at: timestamp,
    closed_at: timestamp.nullable(),
  })
  .meta({ id: 'Duel' });

export function presentDuel(duel: Duel): z.input<typeof duelSchema> {
  return {
    id: duel.id,
    status: duel.status,
    challenger_id: duel.challengerId,
    opponent_id: duel.opponentId ?? null,
    stake: toDecimal(duel.stake),
    fee: toDecimal(duel.fee),
    winner_id: duel.winnerId ?? null,
    payout: duel.payout ? toDecimal(duel.payout) : null,
    bonus: duel.payout ? toDecimal(duel.bonus ?? 0n) : null,
    winner_streak: duel.winnerStreak ?? null,
    created_at: duel.createdAt.toISOString(),
    expires_at: duel.expiresAt.toISOString(),
    closed_at: duel.closedAt?.toISOString() ?? null,
  };
}

const data = z.object({ duel: duelSchema });

export const duelOpened = defineEvent({
  type: 'duel.opened',
  summary: 'A member made a challenge',
  data,
});
export const duelFinished = defineEvent({ type: 'duel.finished', summary: 'A duel was won', data });
export const duelCancelled = defineEvent({
  type: 'duel.cancelled',
  summary: 'A challenge was called off or expired, and its stake refunded',
  data,
});
