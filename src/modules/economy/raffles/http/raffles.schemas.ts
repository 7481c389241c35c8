import { z } from 'zod';
import { defineEvent, id, pointsOut, timestamp, toDecimal } from '../../../../platform/index.js';
import { type Raffle, RAFFLE_STATUSES, type RaffleEntry } from '../raffles.entities.js';

export const raffleSchema = z
  .object({
    id,
    status: z.enum(RAFFLE_STATUSES),
    name: z.string(),
    description: z.string().nullable(),
    cost: pointsOut,
    winner_count: z.int(),
    required_role_id: id.nullable(),
    role_multipliers: z.array(z.object({ role_id: id, multiplier: z.int() })),
    required_follows: z.array(z.string()),
    channel_id: id.nullable(),
    entrant_count: z.int(),
    ticket_count: z.int(),
    pot: pointsOut,
    seed_hash: z.string().meta({ description: 'The SHA-256 of the seed, fixed at the start.' }),
    seed: z.string().nullable().meta({ description: 'Published once the raffle has ended.' }),
    created_at: timestamp,
    ends_at: timestamp,
    closed_at: timestamp.nullable(),
  })
  .meta({ id: 'Raffle' });

export function presentRaffle(raffle: Raffle): z.input<typeof raffleSchema> {
  return {
    id: raffle.id,
    status: raffle.status,
    name: raffle.name,
    description: raffle.description ?? null,
    cost: toDecimal(raffle.cost),
    winner_count: raffle.winnerCount,
    required_role_id: raffle.requiredRoleId ?? null,
    role_multipliers: raffle.multipliers.map(({ roleId, multiplier }) => ({
      role_id: roleId,
      multiplier,
    })),
    required_follows: raffle.requiredFollows,
    channel_id: raffle.channelId ?? null,
    entrant_count: raffle.entrantCount,
    ticket_count: raffle.ticketCount,
    pot: toDecimal(raffle.pot),
    seed_hash: raffle.seedHash,
    seed: raffle.seed ?? null,
    created_at: raffle.createdAt.toISOString(),
    ends_at: raffle.endsAt.toISOString(),
    closed_at: raffle.closedAt?.toISOString() ?? null,
  };
}

export const entrySchema = z
  .object({
    raffle_id: id,
    number: z.int(),
    user_id: id.nullable().meta({ description: 'Null once the member has had their data erased.' }),
    tickets: z.int(),
    paid: pointsOut,
    round: z
      .int()
      .nullable()
      .meta({ description: 'When it was drawn. With no prize, it was skipped.' }),
    prize: pointsOut.nullable(),
    created_at: timestamp,
  })
  .meta({ id: 'RaffleEntry' });

export function presentEntry(entry: RaffleEntry): z.input<typeof entrySchema> {
  return {
    raffle_id: entry.raffleId,
    number: entry.number,
    user_id: entry.userId ?? null,
    tickets: entry.tickets,
    paid: toDecimal(entry.paid),
    round: entry.round ?? null,
    prize: entry.prize ? toDecimal(entry.prize) : null,
    created_at: entry.createdAt.toISOString(),
  };
}

export const proofSchema = z
  .object({
    seed: z.string(),
    seed_hash: z.string(),
    tickets: z.array(z.int()).meta({ description: 'Of each entry, from number 1 on.' }),
    drawn: z.array(entrySchema).meta({ description: 'By round.' }),
  })
  .meta({ id: 'RaffleDraw' });

export type Proof = z.input<typeof proofSchema>;

const data = z.object({ raffle: raffleSchema });

export const raffleCreated = defineEvent({
  type: 'raffle.created',
  summary: 'A raffle began',
  data,
});
export const raffleUpdated = defineEvent({
  type: 'raffle.updated',
  summary: 'A raffle was edited',
  data,
});
export const raffleCancelled = defineEvent({
  type: 'raffle.cancelled',
  summary: 'A raffle was cancelled and refunded',
  data,
});
export const raffleEntered = defineEvent({
  type: 'raffle.entered',
  summary: 'A member entered a raffle',
  data: z.object({ entry: entrySchema }),
});
export const raffleEnded = defineEvent({
  type: 'raffle.ended',
  summary: 'A raffle was drawn',
  description: 'With no winners, every entry was refunded.',
  data: data.extend({ winners: z.array(entrySchema) }),
});
