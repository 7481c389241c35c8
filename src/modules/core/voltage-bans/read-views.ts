import { sql } from 'kysely';

/** The bans in force: at most one for each member. */
export const ACTIVE_BANS = sql`(
  select guild_id, user_id, is_automatic from voltage_bans where lifted_at is null)`;
