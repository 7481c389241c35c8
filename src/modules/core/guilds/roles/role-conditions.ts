import { sql } from 'kysely';

// Conditions on `state`, a row of role_states, and `member`, the matching row of members.

/** Discord rounds the time of joining differently from one payload to another. */
export const hasRejoined = sql`
  coalesce(member.joined_at > state.joined_at + interval '1 millisecond', false)`;

/** Whichever is newer counts: Discord's word on the member, or its answer to Galvan's call. */
export const holdsRole = sql`coalesce(
  state.role_id = any (member.role_ids)
    or (state.holding = 'given' and state.given_at > member.updated_at), false)`;

export const wasRemovedByHand = sql`
  (state.holding in ('given', 'own') and state.urgency is null and not ${holdsRole})`;

export const wasAdmitted = sql`(state.holding = 'awaiting' and not member.is_pending)`;

/** Whether the member has changed in a way that bears on the role. */
export const needsReview = sql`
  (member.left_at is null and (${hasRejoined} or ${wasAdmitted} or ${wasRemovedByHand}))`;

export const isWanted = sql`exists (
  select from role_grants wish
  where (wish.guild_id, wish.user_id, wish.role_id) = (state.guild_id, state.user_id, state.role_id))`;
