import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  type Context,
  type DiscordEvent,
  eventBatch,
  type GuildContext,
  Handles,
  Hook,
  HooksService,
  idArray,
  inTransaction,
  On,
  OutboxService,
  QUEUES,
  type SystemContext,
} from '../../../../platform/index.js';
import { memberListRead } from '../activity.js';
import { RoleGrant } from '../guilds.entities.js';
import type { MemberKey } from '../intake/member.store.js';
import { RoleGrantsService } from '../role-grants.service.js';
import { GATEWAY_LAG_MS } from './next-step.js';
import {
  hasRejoined,
  isWanted,
  needsReview,
  wasAdmitted,
  wasRemovedByHand,
} from './role-conditions.js';
import {
  forgetRole,
  type Grant,
  reconcileSoon,
  resumeRole,
  reviewMembers,
  reviewSoon,
  urgencyOf,
} from './role-jobs.js';
import { RoleState } from './role-state.entities.js';
import { markDue } from './role-states.store.js';

/** These members have come back. What a source still wants after this is given to them again. */
export const membersReturned = new Hook<[tx: GuildContext, userIds: readonly string[]]>();

/** Someone else took these roles. Each stays off until its source states the wish again. */
export const rolesRemovedByHand = new Hook<[tx: GuildContext, grants: readonly Grant[]]>();

/** Follows what happens in Discord to the roles that sources want, and to their members. */
@Injectable()
export class RoleReviewService {
  constructor(
    private readonly grants: RoleGrantsService,
    private readonly hooks: HooksService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  @On(memberListRead)
  async followMemberLists(tx: Context, guildIds: readonly string[]): Promise<void> {
    const changed = await tx.db.rows(sql<MemberKey>`
      select distinct guild_id, user_id
      from role_states state join members member using (guild_id, user_id)
      where guild_id = any (${idArray(guildIds)}) and ${needsReview}`);
    await reviewSoon(this.outbox, tx, changed);
  }

  /** Runs after the intake, which notes the deleted roles. */
  @On(eventBatch)
  async followDeletions(tx: SystemContext, events: readonly DiscordEvent[]): Promise<void> {
    const guildIds = events.flatMap((event) =>
      event.kind === 'role_deleted' || event.kind === 'guild_available' ? [event.guildId] : [],
    );
    if (guildIds.length === 0) return;
    const deleted = await tx.db.rows(sql<{ guildId: string; id: string }>`
      select guild_id, id from deleted_roles deleted
      where guild_id = any (${idArray(guildIds)}) and exists (
        select from role_states where guild_id = deleted.guild_id and role_id = deleted.id)`);
    const requests = deleted.map(({ guildId, id }) => ({
      guildId,
      key: id,
      payload: { roleId: id },
    }));
    await this.outbox.addMany(tx, forgetRole, requests);
  }

  @Handles(forgetRole)
  forget(ctx: GuildContext, { roleId }: { roleId: string }): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      const owed = await db.rows(sql<object>`
        select from role_states state
        where guild_id = ${guildId} and role_id = ${roleId} and urgency is not null and ${isWanted}
        limit 1`);
      await db.em.nativeDelete(RoleGrant, { guildId, roleId });
      await db.em.nativeDelete(RoleState, { guildId, roleId });
      if (owed.length > 0) await this.grants.reportDeleted(tx, roleId);
      await this.outbox.wake(tx, resumeRole, roleId);
    });
  }

  @Handles(reviewMembers)
  review(ctx: GuildContext, { userIds }: { userIds: string[] }): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await this.restore(tx, userIds);
      await this.noteRemovals(tx, userIds);
    });
  }

  private async restore(tx: GuildContext, userIds: readonly string[]): Promise<void> {
    const own = statesOf(tx, userIds);
    const returned = await tx.db.rows(sql<{ userId: string }>`
      select distinct state.user_id from role_states state, members member
      where ${own} and ${hasRejoined}`);
    const returnedIds = returned.map(({ userId }) => userId);
    if (returnedIds.length > 0) await this.hooks.run(membersReturned, tx, returnedIds);

    // Without the members intent, a role can be given in a stay whose start is learnt only later.
    const due = await tx.db.rows(sql<Grant>`
      update role_states state
      set joined_at = member.joined_at,
        holding = case when holding = 'given' and given_at >= member.joined_at
          then 'given' else 'lacking' end
      from members member
      where ${own} and (${hasRejoined} or ${wasAdmitted})
      returning state.user_id, role_id`);
    if (due.length === 0) return;
    const urgency = urgencyOf(QUEUES.waiting, new Set(due.map(({ userId }) => userId)).size);
    await reconcileSoon(this.outbox, tx, await markDue(tx, due, urgency));
  }

  private async noteRemovals(tx: GuildContext, userIds: readonly string[]): Promise<void> {
    const removed = sql`${statesOf(tx, userIds)} and not ${hasRejoined} and ${wasRemovedByHand}`;
    const certain = await tx.db.rows(sql<Grant>`
      update role_states state set holding = 'lacking', given_at = null
      from members member
      where ${removed} and coalesce(given_at <= ${this.clock.after(-GATEWAY_LAG_MS)}, true)
      returning state.user_id, role_id`);
    if (certain.length > 0) await this.hooks.run(rolesRemovedByHand, tx, certain);

    const tooEarly = await tx.db.rows(sql<MemberKey>`
      select distinct state.guild_id, state.user_id from role_states state, members member
      where ${removed}`);
    await reviewSoon(this.outbox, tx, tooEarly, this.clock.after(GATEWAY_LAG_MS));
  }
}

/** Joins `state` and `member`, for those of these members who are here. */
function statesOf({ guildId }: GuildContext, userIds: readonly string[]) {
  return sql`state.guild_id = ${guildId} and state.user_id = any (${idArray(userIds)})
    and (member.guild_id, member.user_id) = (state.guild_id, state.user_id)
    and member.left_at is null`;
}
