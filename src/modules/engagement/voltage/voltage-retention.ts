import { sql } from 'kysely';
import { DAY, deletedAfter, idAt, type RetentionRule } from '../../../platform/index.js';
import { OLDEST_EARNING_MESSAGE_MS } from './earning/rules.js';

const TWO_YEARS_MS = 731 * DAY;

/** Rows of the cycles before the first that is open or recent. */
export function keptByCycle(what: string): RetentionRule {
  return deletedAfter(TWO_YEARS_MS, {
    what: `${what}, from the end of the cycle`,
    from: (cutoff) => sql`cycle < (
      select number from voltage_cycles
      where guild_id = guilds.guild_id and (closed_at is null or ends_at >= ${cutoff})
      order by number limit 1)`,
    foundBy: 'guild',
  });
}

/** A row goes only when its message can earn no more, with a margin for events that come late. */
export const reactionRetention = deletedAfter(OLDEST_EARNING_MESSAGE_MS + 10 * DAY, {
  what: 'Which message a member earned voltage for reacting to, from when it was posted',
  from: (cutoff) => sql`message_id < ${idAt(cutoff)}`,
});
