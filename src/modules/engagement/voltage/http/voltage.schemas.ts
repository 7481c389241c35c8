import { z } from 'zod';
import {
  id,
  listOf,
  pageQuery,
  pointsOut,
  timestamp,
  toDecimal,
} from '../../../../platform/index.js';
import type { Place } from '../leaderboard.service.js';
import type { ClosedCycle } from '../cycle-closing.service.js';

export const leaderboardQuery = pageQuery.extend({
  cycle: z.coerce
    .number()
    .int()
    .min(1)
    .max(1_000_000)
    .optional()
    .meta({ description: "A past cycle's number." }),
});

const placeFields = {
  rank: z.int(),
  user_id: id,
  display_name: z.string().nullable(),
  voltage: z.int(),
};

export const placeList = listOf('VoltagePlace', z.object(placeFields));

export function presentPlace({ rank, userId, displayName, voltage }: Place) {
  return { rank, user_id: userId, display_name: displayName, voltage };
}

export const closedCycleSchema = z
  .object({
    cycle: z.int(),
    starts_at: timestamp,
    ends_at: timestamp,
    total_voltage: z.int(),
    pool: pointsOut,
    paid: z
      .boolean()
      .meta({ description: 'False for a cycle that rolled over with automatic rewards off.' }),
    winners: z.array(z.object({ ...placeFields, amount: pointsOut })),
  })
  .meta({ id: 'ClosedCycle' });

export function presentClosedCycle(cycle: ClosedCycle): z.input<typeof closedCycleSchema> {
  return {
    cycle: cycle.number,
    starts_at: cycle.startsAt.toISOString(),
    ends_at: cycle.endsAt.toISOString(),
    total_voltage: cycle.totalVoltage,
    pool: toDecimal(cycle.pool),
    paid: cycle.isPaid,
    winners: cycle.winners.map((winner) => ({
      ...presentPlace(winner),
      amount: toDecimal(cycle.isPaid ? winner.share : 0n),
    })),
  };
}

const estimateFields = {
  cycle: z.int(),
  days_counted: z.int(),
  total_voltage: z.int(),
  estimated_pool: pointsOut,
};

export const estimateSchema = z.object(estimateFields).meta({ id: 'VoltageEstimate' });

export const statusSchema = z
  .object({
    ...estimateFields,
    starts_at: timestamp,
    ends_at: timestamp,
    sources: z
      .record(z.string(), z.int())
      .meta({ examples: [{ message: 120, reaction: 8, voice: 50 }] }),
    channels: z.array(z.object({ channel_id: id, voltage: z.int() })),
  })
  .meta({ id: 'VoltageStatus' });

export const memberVoltageSchema = z
  .object({ user_id: id, cycle: z.int(), voltage: z.int(), rank: z.int().nullable() })
  .meta({ id: 'MemberVoltage' });

export const rulesSchema = z
  .object({
    message_voltage: z.int(),
    reaction_voltage: z.int(),
    voice_minute_voltage: z.int(),
    cooldown_seconds: z.int(),
    in_voice_multiplier: z.number(),
    booster_multiplier: z.number(),
    tracked_channel_ids: z.array(id).meta({ description: 'Empty when every channel earns.' }),
  })
  .meta({ id: 'VoltageRules' });
