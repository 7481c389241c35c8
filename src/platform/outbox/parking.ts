import { sql } from 'kysely';
import type { Db } from '../database/db.js';
import { idArray } from '../database/tables.js';

/** What jobs are parked on while Discord blocks the address. Every other cause is a problem's key. */
export const DISCORD_BLOCK = 'discord';

/** Of one kind of job, for one cause in one guild. Older ones are given up. */
const MOST_PARKED = 200;

export async function trimParked(db: Db, guildId: string, job: string, cause: string) {
  await db.run(sql`
    delete from outbox where guild_id = ${guildId} and id = any (array(
      select id from outbox
      where guild_id = ${guildId} and parked_on = ${cause} and job = ${job} and state = 'parked'
        and key is null
      order by id desc offset ${MOST_PARKED}))`);
}

/** Without a cause: every job of the guild that waits for an admin. */
export async function wakeParked(db: Db, guildId: string, cause?: string): Promise<void> {
  await db.run(sql`
    update outbox set state = 'ready'
    where guild_id = ${guildId} and state = 'parked'
      and ${cause ? sql`parked_on = ${cause}` : sql`parked_on <> ${DISCORD_BLOCK}`}`);
}

/** Jobs that wait for one of these channels, or for any channel in one of `wholeGuildIds`. */
export async function wakeInChannels(
  db: Db,
  {
    guildIds,
    channelIds,
    wholeGuildIds,
  }: Record<'guildIds' | 'channelIds' | 'wholeGuildIds', string[]>,
): Promise<void> {
  await db.run(sql`
    update outbox set state = 'ready'
    where guild_id = any (${idArray(guildIds)}) and state = 'parked' and parked_on like 'channel:%'
      and (guild_id = any (${idArray(wholeGuildIds)})
        or parked_on = any (${channelIds.map((id) => `channel:${id}`)}::text[]))`);
}

export async function wakeAfterBlock(db: Db): Promise<void> {
  await db.run(
    sql`update outbox set state = 'ready' where parked_on = ${DISCORD_BLOCK} and state = 'parked'`,
  );
}
