import { z } from 'zod';
import { defineEvent, id, pointsOut, timestamp, toDecimal } from '../../../../platform/index.js';
import type { Reset } from '../resets.entities.js';

export const resetSchema = z
  .object({
    id,
    posting_id: id.nullable(),
    reason: z.string().nullable(),
    automatic: z.boolean(),
    wallet_count: z.int(),
    total: pointsOut,
    created_by: id.nullable(),
    created_at: timestamp,
    reversed_at: timestamp.nullable(),
  })
  .meta({ id: 'PointsReset' });

export function presentReset(reset: Reset): z.input<typeof resetSchema> {
  return {
    id: reset.id,
    posting_id: reset.postingId ?? null,
    reason: reset.reason ?? null,
    automatic: reset.isAutomatic,
    wallet_count: reset.walletCount,
    total: toDecimal(reset.total),
    created_by: reset.createdBy ?? null,
    created_at: reset.createdAt.toISOString(),
    reversed_at: reset.reversedAt?.toISOString() ?? null,
  };
}

export const pointsReset = defineEvent({
  type: 'reset.completed',
  summary: 'Every wallet was emptied',
  data: z.object({ reset: resetSchema }),
});

export const resetReversed = defineEvent({
  type: 'reset.reversed',
  summary: 'The points that a reset took were given back',
  data: z.object({ reset: resetSchema }),
});
