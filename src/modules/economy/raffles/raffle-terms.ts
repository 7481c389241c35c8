import { z } from 'zod';
import { DAY, MINUTE } from '../../../platform/index.js';
import type { Raffle } from './raffles.entities.js';

export const MAX_RAFFLE_NAME = 100;
export const MAX_RAFFLE_DESCRIPTION = 1000;
export const WINNERS = { min: 1, max: 50 };
export const RAFFLE_LENGTH = { min: MINUTE, max: 90 * DAY };
export const MAX_FOLLOWS = 5;

const MULTIPLIER = 'must be a whole number from 1 to 100';
export const multiplier = z.int(MULTIPLIER).min(1, MULTIPLIER).max(100, MULTIPLIER);

export const followList = z
  .array(
    z.string().regex(/^\w{1,15}$/, 'must be X usernames: up to 15 letters, digits or underscores'),
  )
  .max(MAX_FOLLOWS, `must name at most ${MAX_FOLLOWS} accounts`)
  .overwrite((names) => [...new Set(names.map((name) => name.toLowerCase()))]);

/** What an admin decides about a raffle. */
export type RaffleTerms = Pick<Raffle, 'name' | 'cost' | 'winnerCount'> &
  Partial<Pick<Raffle, 'description' | 'requiredRoleId' | 'multipliers' | 'requiredFollows'>> & {
    /** From now. */
    readonly durationMs: number;
  };
