import { sql } from 'kysely';
import type { GuildContext } from '../../../platform/index.js';

/** Holds off a rejoin until the transaction ends. Returns when the bot was removed, if it was. */
export async function lockGuild({ db, guildId }: GuildContext): Promise<Date | undefined> {
  const guild = await db.maybeOne(sql<{ leftAt: Date | null }>`
    select left_at from guilds where guild_id = ${guildId} for update`);
  return guild?.leftAt ?? undefined;
}

export async function saveMemberCount({ db, guildId }: GuildContext, count: number): Promise<void> {
  await db.run(sql`update guilds set member_count = ${count} where guild_id = ${guildId}`);
}
