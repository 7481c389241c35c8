import { sql } from 'kysely';
import { type Context, type GuildContext, idArray } from '../../platform/index.js';

const LOCK_SPACE = 7_426_007;
/** Guilds share a few locks, since a batch may span more guilds than PostgreSQL has lock slots. */
const LOCKS = 64;

/** Take it before changing many members' XP. The gateway then works around the guild, not waits. */
export async function lockForBulkChange({ db, guildId }: GuildContext): Promise<void> {
  await db.run(
    sql`select pg_advisory_xact_lock(${LOCK_SPACE}, (${guildId}::bigint % ${LOCKS})::integer)`,
  );
}

/** The guilds that a bulk change may be under way in. The rest are safe until the transaction ends. */
export async function guildsInBulkChange(
  { db }: Context,
  guildIds: readonly string[],
): Promise<Set<string>> {
  const busy = await db.rows(sql<{ guildId: string }>`
    select guild_id from unnest(${idArray(guildIds)}) as guild_id
    where not pg_try_advisory_xact_lock_shared(${LOCK_SPACE}, (guild_id % ${LOCKS})::integer)`);
  return new Set(busy.map(({ guildId }) => guildId));
}
