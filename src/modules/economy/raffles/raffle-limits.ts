import { sql } from 'kysely';
import type { Limit } from '../../../platform/index.js';

export const rafflesEntered: Limit = {
  name: 'raffles.entered',
  because: 'That you entered a raffle stays until it ends. Your entry cannot win.',
  uses: () => sql`
    select raffle_id as subject_id, 1 as amount, null as expires_at
    from erased join raffles on (raffles.guild_id, raffles.id) = (erased.guild_id, raffle_id)
    where status = 'active'`,
  lastsWhile: `exists (
    select from raffles
    where (guild_id, id) = (used_limits.guild_id, subject_id) and status = 'active')`,
};
