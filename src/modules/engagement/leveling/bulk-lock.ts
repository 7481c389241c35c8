import { sql } from 'kysely';
import { type Context, type GuildContext, idArray } from '../../../platform/index.js';

const GUILD_LOCK = 'leveling.bulk_change:';
const GROUP_LOCK_SPACE = 7_426_007;
/** A batch locks groups of guilds, since it may span more guilds than PostgreSQL has lock slots. */
const GROUPS = 64;

/** Take it before changing many members' XP. The gateway then works around the guild, not waits. */
export async function lockForBulkChange({ db, guildId }: GuildContext): Promise<void> {
  await db.lock(GUILD_LOCK + guildId);
  // Wait for the batches that began before that, then give the group back to its other guilds.
  await db.run(sql`savepoint group_lock`);
  await db.run(
    sql`select pg_advisory_xact_lock(${GROUP_LOCK_SPACE}, (${guildId}::bigint % ${GROUPS})::integer)`,
  );
  await db.run(sql`rollback to savepoint group_lock; release savepoint group_lock`);
}

/** The guilds that a bulk change may be under way in. The rest are safe until the transaction ends. */
export async function guildsInBulkChange(
  { db }: Context,
  guildIds: readonly string[],
): Promise<Set<string>> {
  // The group is held first. A guild's own lock is only tried, and given back at once.
  const busy = await db.rows(sql<{ guildId: string }>`
    select guild_id
    from unnest(${idArray(guildIds)}) as guild_id,
      hashtextextended(${GUILD_LOCK}::text || guild_id, 0) as own_lock
    where case
      when not pg_try_advisory_xact_lock_shared(${GROUP_LOCK_SPACE}, (guild_id % ${GROUPS})::integer)
        then true
      when pg_try_advisory_lock_shared(own_lock) then not pg_advisory_unlock_shared(own_lock)
      else true
    end`);
  return new Set(busy.map(({ guildId }) => guildId));
}
