import { sql } from 'kysely';
import { type GuildContext, idArray, rowsOf } from '../../../../platform/index.js';
import type { RoleFacts, Step } from './next-step.js';
import { hasRejoined, holdsRole, isWanted } from './role-conditions.js';
import { type Grant, type RoleWork, TIMELY, WAITING } from './role-jobs.js';
import type { RoleCall } from './role-state.entities.js';

export const grantColumns = {
  user_id: ['bigint', ({ userId }: Grant) => userId],
  role_id: ['bigint', ({ roleId }: Grant) => roleId],
} as const;

/**
 * Has these roles looked at, and names the jobs that must run. With `given`, they count as Galvan's
 * own from here on.
 */
export function markDue(
  { db, guildId }: GuildContext,
  grants: readonly Grant[],
  urgency: number,
  holding: 'lacking' | 'given' = 'lacking',
): Promise<RoleWork[]> {
  return db.rows(sql<RoleWork>`
    with marked as (
      insert into role_states as state (guild_id, user_id, role_id, holding, joined_at, urgency)
      select distinct ${guildId}::bigint, due.user_id, role_id, ${holding}, joined_at, ${urgency}::integer
      from ${rowsOf('due', grants, grantColumns)}
      left join members on members.guild_id = ${guildId} and members.user_id = due.user_id
      order by due.user_id, role_id
      on conflict (guild_id, user_id, role_id) do update
      set urgency = case when state.open_call is null then least(state.urgency, excluded.urgency)
          else coalesce(state.urgency, excluded.urgency) end,
        holding = case when excluded.holding = 'given' or state.holding = 'refused'
          then excluded.holding else state.holding end
      returning role_id, urgency)
    select distinct role_id, urgency from marked`);
}

/** Leaves out rows that another transaction is marking. */
export async function lockDue(
  { db, guildId }: GuildContext,
  { roleId, urgency }: RoleWork,
  limit: number,
  onlyUserId?: string,
): Promise<string[]> {
  const rows = await db.rows(sql<{ userId: string }>`
    select user_id from role_states
    where guild_id = ${guildId} and role_id = ${roleId} and urgency = ${urgency}
      ${onlyUserId ? sql`and user_id = ${onlyUserId}` : sql``}
    order by user_id limit ${limit} for update skip locked`);
  return rows.map(({ userId }) => userId);
}

/** Of these members, or else of the first thousand whose rows are due. */
export function factsOf(
  { db, guildId }: GuildContext,
  roleId: string,
  userIds?: readonly string[],
): Promise<(RoleFacts & { urgency: number | null })[]> {
  return db.rows(sql<RoleFacts & { urgency: number | null }>`
    select user_id, holding, given_at, open_call, urgency,
      ${isWanted} as is_wanted, ${holdsRole} as holds,
      case when member.updated_at is null then 'unknown'
        when member.left_at is not null then 'gone'
        when ${hasRejoined} then 'rejoined'
        when member.is_pending then 'pending'
        else 'here' end as presence
    from role_states state left join members member using (guild_id, user_id)
    where guild_id = ${guildId} and role_id = ${roleId}
      and ${userIds ? sql`user_id = any (${idArray(userIds)})` : sql`urgency is not null`}
    order by urgency, user_id limit 1000`);
}

export function dueWork({ db, guildId }: GuildContext, roleId: string): Promise<RoleWork[]> {
  return db.rows(sql<RoleWork>`
    select role_id, urgency from generate_series(0, 2) as urgencies (urgency), lateral (
      select role_id from role_states
      where guild_id = ${guildId} and role_id = ${roleId} and urgency = urgencies.urgency
      limit 1) as due`);
}

/** Notes the steps that take no call. Their rows are then no longer due. */
export async function settle(
  { db, guildId }: GuildContext,
  roleId: string,
  steps: readonly { userId: string; step: Step }[],
): Promise<void> {
  if (steps.length === 0) return;
  const settled = rowsOf('settled', steps, {
    user_id: ['bigint', ({ userId }) => userId],
    step: ['text', ({ step }) => step],
  });
  const own = sql`state.guild_id = ${guildId} and state.role_id = ${roleId}
    and state.user_id = steps.user_id`;
  await db.run(sql`
    with steps as (select * from ${settled}),
      forgotten as (delete from role_states state using steps where ${own} and step = 'forget')
    update role_states state
    set holding = case when step = 'review' then holding else step end,
      urgency = null, open_call = null,
      joined_at = coalesce(state.joined_at, (
        select joined_at from members where guild_id = ${guildId} and user_id = steps.user_id))
    from steps where ${own} and step <> 'forget'`);
}

export async function setOpenCall(
  { db, guildId }: GuildContext,
  { userId, roleId }: Grant,
  call: RoleCall | null,
): Promise<void> {
  await db.run(sql`
    update role_states set open_call = ${call}
    where guild_id = ${guildId} and user_id = ${userId} and role_id = ${roleId}`);
}

/**
 * The row stays due, since the wish may have changed while the call waited for its turn. The
 * directory is told too: without the members intent, nothing else would tell it.
 */
export async function noteCall(
  { db, guildId }: GuildContext,
  { userId, roleId, urgency }: Grant & RoleWork,
  call: RoleCall,
  at: Date,
): Promise<void> {
  const isGiven = call === 'give';
  const others = sql`array_remove(role_ids, ${roleId}::bigint)`;
  await db.run(sql`
    update members set role_ids = ${isGiven ? sql`${others} || ${roleId}::bigint` : others}
    where guild_id = ${guildId} and user_id = ${userId} and left_at is null
      and (${roleId}::bigint = any (role_ids)) <> ${isGiven}`);
  // An erasure may have deleted the row meanwhile.
  await db.run(sql`
    insert into role_states as state (guild_id, user_id, role_id, holding, given_at, urgency)
    values (${guildId}, ${userId}, ${roleId}, ${isGiven ? 'given' : 'lacking'},
      ${isGiven ? at : null}, ${urgency})
    on conflict (guild_id, user_id, role_id) do update
    set holding = excluded.holding, given_at = excluded.given_at, open_call = null,
      urgency = excluded.urgency`);
}

/** Nobody still watches for a role that was held up, and many may be owed by the time it is free. */
export async function lowerUrgency({ db, guildId }: GuildContext, roleId: string): Promise<void> {
  const own = sql`guild_id = ${guildId} and role_id = ${roleId}`;
  await db.run(sql`
    update role_states set urgency = ${TIMELY}
    where ${own} and user_id = any (array(
      select user_id from role_states where ${own} and urgency = ${WAITING}
      for update skip locked))`);
}
