import { Injectable } from '@nestjs/common';
import { RESTJSONErrorCodes as Code, Routes } from 'discord-api-types/v10';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  type GuildContext,
  GuildRest,
  Handles,
  id,
  inTransaction,
  isRejection,
  onBehalfOf,
  Outbox,
  Problems,
  roleMention,
  rowsOf,
  Standings,
  type SystemContext,
} from '../../platform/index.js';
import type { GuildActivity } from './activity.js';
import { RoleGrant } from './guilds.entities.js';
import { markLeft, type MemberKey, memberKeys } from './intake/member-store.js';

const grantSchema = z.object({ userId: id, roleId: id });
export type Grant = z.infer<typeof grantSchema>;

const reconcileRole = defineJob({
  name: 'guilds.reconcile_role',
  title: 'Changing a role',
  payload: grantSchema,
});

/**
 * The roles that members should have. A feature states its whole wish under a source name, and
 * Discord is brought in line one role at a time. A role stays while any source wants it.
 */
@Injectable()
export class RoleGrants {
  constructor(
    private readonly outbox: Outbox,
    private readonly rest: GuildRest,
    private readonly problems: Problems,
    private readonly standings: Standings,
    private readonly clock: Clock,
  ) {}

  /** Replaces what the source wants: for everyone, or only for the given members. */
  replace(
    ctx: GuildContext,
    source: string,
    grants: readonly Grant[],
    onlyUserIds?: readonly string[],
  ): Promise<void> {
    const wanted = rowsOf('wanted', grants, {
      user_id: ['bigint', ({ userId }) => userId],
      role_id: ['bigint', ({ roleId }) => roleId],
    });
    return inTransaction(ctx, async (tx) => {
      const changed = await tx.db.rows(sql<Grant>`
        with wish as (select * from ${wanted}),
          withdrawn as (
            delete from role_grants held
            where guild_id = ${tx.guildId} and source = ${source}
              ${onlyUserIds ? sql`and user_id = any (${onlyUserIds}::bigint[])` : sql``}
              and not exists (select from wish where (user_id, role_id) = (held.user_id, held.role_id))
            returning user_id, role_id),
          added as (
            insert into role_grants (guild_id, source, user_id, role_id)
            select ${tx.guildId}, ${source}, user_id, role_id from wish
            on conflict do nothing
            returning user_id, role_id)
        select * from withdrawn union all select * from added`);
      await this.reconcile(tx, changed);
    });
  }

  /** Asks again for each role that the source wants and its member lacks, as after a failure. */
  async repair(ctx: GuildContext, source: string): Promise<void> {
    const lacking = await ctx.db.rows(sql<Grant>`
      select user_id, role_id from role_grants join members using (guild_id, user_id)
      where guild_id = ${ctx.guildId} and source = ${source}
        and left_at is null and role_id <> all (role_ids)`);
    await this.reconcile(ctx, lacking);
  }

  /** Discord forgets the roles of someone who leaves. This gives back what the source still wants. */
  async restore(
    tx: SystemContext,
    source: string,
    guilds: readonly GuildActivity[],
  ): Promise<void> {
    const arrivals = guilds.flatMap(({ guildId, arrivals }) =>
      arrivals.map(({ userId }) => ({ guildId, userId })),
    );
    if (arrivals.length === 0) return;
    const lost = await tx.db.rows(sql<Grant & MemberKey>`
      select guild_id, user_id, role_id
      from ${rowsOf('arrival', arrivals, memberKeys)} join role_grants using (guild_id, user_id)
      where source = ${source}`);
    for (const { guildId, ...grant } of lost)
      await this.reconcile(onBehalfOf(tx, guildId), [grant]);
  }

  /** Gives each of these roles if a source wants it, and takes it away if none does. */
  reconcile(ctx: GuildContext, grants: readonly Grant[]): Promise<void> {
    const requests = grants.map((payload) => ({
      payload,
      key: `${payload.userId}:${payload.roleId}`,
    }));
    return this.outbox.addMany(ctx, reconcileRole, requests);
  }

  waiting(ctx: GuildContext): Promise<number> {
    return this.outbox.countWaiting(ctx, reconcileRole);
  }

  @Handles(reconcileRole)
  async apply(ctx: GuildContext, { userId, roleId }: Grant): Promise<void> {
    const { guildId, db } = ctx;
    if (!(await this.standings.of(ctx)).tenant.active) return;
    const isWanted = (await db.em.count(RoleGrant, { guildId, userId, roleId })) > 0;
    const route = Routes.guildMemberRole(guildId, userId, roleId);
    const key = `role:${roleId}`;

    try {
      await (isWanted ? this.rest.put(ctx, route) : this.rest.delete(ctx, route));
      await this.problems.resolve(ctx, key);
    } catch (error) {
      if (isRejection(error, Code.UnknownMember)) {
        await markLeft(db, [{ guildId, userId, at: this.clock.millis() }]);
      } else if (isRejection(error, Code.UnknownRole)) {
        const message = `The role ${roleId} could not be given, because it no longer exists.`;
        if (isWanted)
          await this.problems.raise(ctx, {
            key,
            code: 'role_missing',
            message,
            fix: 'Pick another role in the settings.',
          });
      } else if (isRejection(error, Code.MissingPermissions, Code.MissingAccess)) {
        await this.problems.raise(ctx, {
          key,
          code: 'role_forbidden',
          message: `The role ${roleMention(roleId)} could not be ${isWanted ? 'given' : 'taken away'}.`,
          fix: "Give the bot Manage Roles, and drag the bot's role above this one in Server Settings.",
        });
      } else {
        throw error;
      }
    }
  }
}
