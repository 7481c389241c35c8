import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  type GuildContext,
  idArray,
  inTransaction,
  type JobQueue,
  needToAssign,
  ObstaclesService,
  OutboxService,
  ProblemsService,
  QUEUES,
  RetryLater,
  rowsOf,
  SECOND,
} from '../../../platform/index.js';
import { hasRejoined, holdsRole, wasRemovedByHand } from './roles/role-conditions.js';
import {
  type Grant,
  reconcileSoon,
  roleLane,
  TIMELY,
  urgencyOf,
  WAITING,
} from './roles/role-jobs.js';
import { RoleReconcilerService } from './roles/role-reconciler.service.js';
import { RoleState } from './roles/role-state.entities.js';
import { factsOf, grantColumns, markDue } from './roles/role-states.store.js';

/** The lane of a job that calls `giveNow`. */
export const GIVE_NOW_LANE = roleLane(WAITING);

/** Without a member, it names a wanted role that has been deleted. */
type Change = Grant | { userId: null; roleId: string };

/**
 * The roles that members should have. A feature states its whole wish under a source name, and the
 * reconciler brings Discord in line. A role stays while any source wants it, and is taken only if
 * Galvan gave it.
 */
@Injectable()
export class RoleGrantsService {
  constructor(
    private readonly reconciler: RoleReconcilerService,
    private readonly obstacles: ObstaclesService,
    private readonly problems: ProblemsService,
    private readonly outbox: OutboxService,
  ) {}

  /**
   * Replaces what the source wants: for everyone, or only for the given members. A wanted role that
   * its member has lost is given again. If nothing differs, this is one statement.
   */
  replace(
    ctx: GuildContext,
    source: string,
    grants: readonly Grant[],
    onlyUserIds?: readonly string[],
    queue: JobQueue = QUEUES.waiting,
  ): Promise<void> {
    const urgency = urgencyOf(queue, onlyUserIds?.length ?? grants.length);
    return inTransaction(ctx, async (tx) => {
      const changes = await storeWish(tx, source, grants, onlyUserIds, urgency);
      const due = changes.filter((change) => change.userId !== null);
      if (due.length > 0) await reconcileSoon(this.outbox, tx, await markDue(tx, due, urgency));
      for (const { userId, roleId } of changes) if (!userId) await this.reportDeleted(tx, roleId);
    });
  }

  /**
   * Adds a wish and fulfils it in the calling job. False if the member cannot have the role, and
   * `Blocked` if nobody can. Either way the wish stays until the caller withdraws it.
   */
  async giveNow(ctx: GuildContext, source: string, grant: Grant): Promise<boolean> {
    const { userId, roleId } = grant;
    await inTransaction(ctx, async (tx) => {
      await tx.db.run(sql`
        insert into role_grants (guild_id, source, user_id, role_id)
        values (${tx.guildId}, ${source}, ${userId}, ${roleId}) on conflict do nothing`);
      await markDue(tx, [grant], WAITING);
    });
    await this.reconciler.workOn(ctx, { roleId, urgency: WAITING }, userId);

    const [facts] = await factsOf(ctx, roleId, [userId]);
    if (facts && (facts.urgency !== null || facts.presence === 'rejoined'))
      throw new RetryLater(SECOND);
    return facts?.holding === 'given' || facts?.holding === 'own';
  }

  /** Gives up the source's wish where its roles have not arrived: for these roles, or for all. */
  async withdrawOwed(tx: GuildContext, source: string, roleIds?: readonly string[]): Promise<void> {
    const withdrawn = await tx.db.rows(sql<Grant>`
      delete from role_grants wish using role_states state
      where wish.guild_id = ${tx.guildId} and source = ${source}
        ${roleIds ? sql`and wish.role_id = any (${idArray(roleIds)})` : sql``}
        and holding not in ('given', 'own')
        and (state.guild_id, state.user_id, state.role_id) = (wish.guild_id, wish.user_id, wish.role_id)
      returning wish.user_id, wish.role_id`);
    await reconcileSoon(this.outbox, tx, await markDue(tx, withdrawn, TIMELY));
  }

  /** Who holds these roles although Galvan neither gave nor wants them. Always in one order. */
  heldFromOthers({ db, guildId }: GuildContext, roleIds: readonly string[]): Promise<Grant[]> {
    return db.rows(sql<Grant>`
      select user_id, roles.id as role_id
      from roles join members using (guild_id)
      where guild_id = ${guildId} and roles.id = any (${idArray(roleIds)})
        and roles.id = any (role_ids) and not is_bot
        and not exists (
          select from role_states
          where guild_id = ${guildId} and user_id = members.user_id and role_id = roles.id)
      order by roles.id, user_id`);
  }

  /** Takes roles that Galvan did not give. Only for what an admin has seen and confirmed. */
  async takeConfirmed(tx: GuildContext, grants: readonly Grant[]): Promise<void> {
    await reconcileSoon(this.outbox, tx, await markDue(tx, grants, TIMELY, 'given'));
  }

  /** Whether the source wants the role for this member, and nobody has removed it by hand. */
  async isHeldOrOwed(
    { db, guildId }: GuildContext,
    source: string,
    grant: Grant,
  ): Promise<boolean> {
    const rows = await db.rows(sql<object>`
      select from role_grants
      join role_states state using (guild_id, user_id, role_id)
      left join members member using (guild_id, user_id)
      where guild_id = ${guildId} and user_id = ${grant.userId} and role_id = ${grant.roleId}
        and source = ${source}
        and (member.left_at is not null or ${hasRejoined} or not ${wasRemovedByHand})`);
    return rows.length > 0;
  }

  /** How many role changes are still to be made, including those that a problem holds up. */
  waiting({ db, guildId }: GuildContext): Promise<number> {
    return db.em.count(RoleState, { guildId, urgency: { $ne: null } });
  }

  /** A deleted role never comes back, so nothing is parked for it. */
  async reportDeleted(ctx: GuildContext, roleId: string): Promise<void> {
    const obstacle = await this.obstacles.find(ctx, needToAssign(roleId));
    if (obstacle) await this.problems.raise(ctx, obstacle, 'Members who are due it get nothing.');
  }
}

/** Returns the roles that have to be looked at, and the deleted ones that have no problem yet. */
function storeWish(
  { db, guildId }: GuildContext,
  source: string,
  grants: readonly Grant[],
  onlyUserIds: readonly string[] | undefined,
  urgency: number,
): Promise<Change[]> {
  return db.rows(sql<Change>`
    with stated as (
        select ${guildId}::bigint as guild_id, user_id, role_id,
          role_id in (select id from roles where guild_id = ${guildId}) as is_role
        from ${rowsOf('wanted', grants, grantColumns)}),
      wish as (select guild_id, user_id, role_id from stated where is_role),
      withdrawn as (
        delete from role_grants held
        where guild_id = ${guildId} and source = ${source}
          ${onlyUserIds ? sql`and user_id = any (${idArray(onlyUserIds)})` : sql``}
          and (user_id, role_id) not in (select user_id, role_id from wish)
        returning user_id, role_id),
      added as (
        insert into role_grants (guild_id, source, user_id, role_id)
        select guild_id, ${source}, user_id, role_id from wish
        on conflict do nothing
        returning user_id, role_id),
      lost as (
        select user_id, role_id
        from wish
        join role_states state using (guild_id, user_id, role_id)
        join members member using (guild_id, user_id)
        where member.left_at is null and not member.is_pending and not ${holdsRole}
          and holding <> 'refused' and coalesce(urgency > ${urgency}, true)),
      deleted as (
        select null::bigint, role_id from stated
        where not is_role and not exists (
          select from problems where guild_id = ${guildId} and key = 'role:' || role_id))
    select * from withdrawn union select * from added
    union select * from lost union select * from deleted`);
}
