import { sql } from 'kysely';
import type { GuildContext } from '../../../platform/index.js';

/** From a cycle on, the latest unless given. Locked, so that the gateway adds nothing meanwhile. */
export function lockedScore({ db, guildId }: GuildContext, userId: string, cycle?: number) {
  return db.one(sql<{ cycle: number; voltage: number }>`
    with first as (
      select coalesce(${cycle ?? null}::integer, max(number)) as cycle
      from voltage_cycles where guild_id = ${guildId})
    select cycle, coalesce((
      select sum(voltage) from (
        select voltage from voltage_scores score
        where guild_id = ${guildId} and user_id = ${userId}
          and score.cycle in (first.cycle, first.cycle + 1)
        for update) as held), 0)::float8 as voltage
    from first`);
}
