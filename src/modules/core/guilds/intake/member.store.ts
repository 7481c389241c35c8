import { sql } from 'kysely';
import { type Db, type MemberProfile, rowsOf } from '../../../../platform/index.js';
import { needsReview } from '../roles/role-conditions.js';

export interface Sighting {
  readonly guildId: string;
  readonly at: number;
  readonly member: MemberProfile;
}

export interface MemberKey {
  readonly guildId: string;
  readonly userId: string;
}

export const memberKeys = {
  guild_id: ['bigint', ({ guildId }: MemberKey) => guildId],
  user_id: ['bigint', ({ userId }: MemberKey) => userId],
} as const;

function wearsTag({ guildId, member }: Sighting): boolean | null {
  return member.tagGuildId === undefined ? null : member.tagGuildId === guildId;
}

/**
 * Takes one sighting for each member. A row that would not change is not written. Returns the members
 * whose change bears on a role that Galvan looks after, for `reviewSoon`.
 */
export async function saveMembers(db: Db, sightings: readonly Sighting[]): Promise<MemberKey[]> {
  if (sightings.length === 0) return [];
  const seen = rowsOf('seen', sightings, {
    guild_id: ['bigint', ({ guildId }) => guildId],
    user_id: ['bigint', ({ member }) => member.userId],
    username: ['text', ({ member }) => member.username],
    display_name: ['text', ({ member }) => member.displayName],
    avatar: ['text', ({ member }) => member.avatar],
    role_ids: ['text', ({ member }) => `{${member.roleIds.join(',')}}`],
    is_bot: ['boolean', ({ member }) => member.isBot],
    is_boosting: ['boolean', ({ member }) => member.isBoosting],
    is_pending: ['boolean', ({ member }) => member.isPending ?? false],
    wears_tag: ['boolean', wearsTag],
    joined_at: ['text', ({ member }) => member.joinedAt],
    timed_out_until: ['text', ({ member }) => member.timedOutUntil ?? null],
    at: ['bigint', ({ at }) => at],
  });
  return db.rows(sql<MemberKey>`
    with saved as (
      insert into members as known (guild_id, user_id, username, display_name, avatar, role_ids,
        is_bot, is_boosting, is_pending, wears_tag, joined_at, timed_out_until, updated_at)
      select guild_id, user_id, username, display_name, avatar, role_ids::bigint[],
        is_bot, is_boosting, is_pending, wears_tag, joined_at::timestamptz,
        timed_out_until::timestamptz, instant_of(at)
      from ${seen}
      on conflict (guild_id, user_id) do update
      set username = excluded.username, display_name = excluded.display_name,
        avatar = excluded.avatar, role_ids = excluded.role_ids, is_boosting = excluded.is_boosting,
        is_pending = excluded.is_pending, wears_tag = coalesce(excluded.wears_tag, known.wears_tag),
        joined_at = coalesce(excluded.joined_at, known.joined_at),
        timed_out_until = excluded.timed_out_until, left_at = null, updated_at = excluded.updated_at
      where known.updated_at <= excluded.updated_at
        and (known.username, known.display_name, known.avatar, known.role_ids, known.is_boosting,
          known.is_pending, known.wears_tag, known.joined_at, known.timed_out_until, known.left_at)
        is distinct from (excluded.username, excluded.display_name, excluded.avatar,
          excluded.role_ids, excluded.is_boosting, excluded.is_pending,
          coalesce(excluded.wears_tag, known.wears_tag),
          coalesce(excluded.joined_at, known.joined_at), excluded.timed_out_until, null)
      returning guild_id, user_id, role_ids, is_pending, joined_at, left_at, updated_at)
    select guild_id, user_id from saved member, lateral (
      select from role_states state
      where (state.guild_id, state.user_id) = (member.guild_id, member.user_id) and ${needsReview}
      limit 1) as concerned`);
}

export async function markLeft(
  db: Db,
  departures: readonly (MemberKey & { at: number })[],
): Promise<void> {
  if (departures.length === 0) return;
  await db.run(sql`
    update members
    set left_at = instant_of(at), updated_at = greatest(updated_at, instant_of(at)), role_ids = '{}'
    from ${rowsOf('gone', departures, { ...memberKeys, at: ['bigint', ({ at }) => at] })}
    where members.guild_id = gone.guild_id and members.user_id = gone.user_id and left_at is null`);
}

/**
 * A complete list lacks only those who had their data erased. Their leaving is still noted, without
 * a name, so that the staff can act on them as on anyone else who has left.
 */
export async function noteUnlistedLeavers(
  db: Db,
  departures: readonly (MemberKey & { at: number })[],
): Promise<void> {
  if (departures.length === 0) return;
  await db.run(sql`
    insert into members (guild_id, user_id, username, display_name, role_ids, is_bot, is_boosting,
      left_at, updated_at)
    select guild_id, user_id, 'former_member', 'Former member', '{}', false, false,
      instant_of(at), instant_of(at)
    from ${rowsOf('gone', departures, { ...memberKeys, at: ['bigint', ({ at }) => at] })}
    join guilds using (guild_id)
    where members_synced_at is not null
    on conflict do nothing`);
}

export interface Presence extends MemberKey {
  readonly isPresent: boolean;
  readonly isBot: boolean;
}

export async function loadPresence(db: Db, keys: readonly MemberKey[]): Promise<Presence[]> {
  if (keys.length === 0) return [];
  return db.rows(sql<Presence>`
    select guild_id, user_id, left_at is null as is_present, is_bot
    from members join ${rowsOf('wanted', keys, memberKeys)} using (guild_id, user_id)`);
}
