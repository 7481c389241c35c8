import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  defineJob,
  type GuildContext,
  Handles,
  id,
  idArray,
  inTransaction,
  type JobQueue,
  On,
  OutboxService,
  QUEUES,
  StandingsService,
  type SystemContext,
} from '../../../platform/index.js';
import {
  activityBatch,
  type GuildActivity,
  MEMBERS,
  membersReturned,
  RoleGrantsService,
} from '../../core/guilds/index.js';
import { curveOf, levelingFeature, type LevelingSettings } from './leveling.feature.js';
import { levelTotals } from './levels.service.js';
import { rolesAt } from './rules.js';

export const LEVEL_ROLES = 'leveling';

const arrival = z.object({ userId: id, isFirstStay: z.boolean().optional() });
const welcomeBack = defineJob({
  name: 'leveling.welcome_back',
  title: 'Restoring level roles',
  payload: arrival,
});

interface Earner {
  readonly userId: string;
  readonly xp: number;
  readonly areRolesWithheld: boolean;
}

/** States which level roles members should have. */
@Injectable()
export class LevelRolesService {
  constructor(
    private readonly grants: RoleGrantsService,
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
  ) {}

  /** The caller has locked these members' XP. */
  async update(
    tx: GuildContext,
    settings: LevelingSettings,
    userIds: readonly string[],
    queue: JobQueue,
  ): Promise<void> {
    const hasRoles = settings.rewards.some(({ role_id: roleId }) => roleId);
    const curve = curveOf(settings);
    const grants = (hasRoles ? await this.earners(tx, settings, userIds) : [])
      .filter(({ areRolesWithheld }) => settings.restore_roles || !areRolesWithheld)
      .flatMap(({ userId, xp }) =>
        rolesAt(curve.levelAt(xp), settings).map((roleId) => ({ userId, roleId })),
      );
    await this.grants.replace(tx, LEVEL_ROLES, grants, userIds, queue);
  }

  /** For members who have gone up a level. */
  async stopWithholding(
    { db, guildId }: GuildContext,
    members: readonly { userId: string }[],
  ): Promise<void> {
    if (members.length === 0) return;
    await db.run(sql`
      update member_xp set are_roles_withheld = false
      where guild_id = ${guildId} and are_roles_withheld
        and user_id = any (${idArray(members.map(({ userId }) => userId))})`);
  }

  /** Also for those who are owed nothing yet, such as someone who was known from an import alone. */
  @On(activityBatch)
  followArrivals(tx: SystemContext, guilds: readonly GuildActivity[]): Promise<void> {
    const requests = guilds
      .filter(({ standing }) => standing.settings(levelingFeature).rewards.length > 0)
      .flatMap(({ guildId, arrivals }) =>
        arrivals.map(({ userId, isRejoin }) => ({
          guildId,
          payload: { userId, isFirstStay: !isRejoin },
        })),
      );
    return this.outbox.addMany(tx, welcomeBack, requests);
  }

  @Handles(welcomeBack)
  welcomeBack(ctx: GuildContext, { userId, isFirstStay }: z.infer<typeof arrival>): Promise<void> {
    return inTransaction(ctx, (tx) => this.welcome(tx, [userId], isFirstStay));
  }

  @On(membersReturned)
  async welcome(tx: GuildContext, userIds: readonly string[], isFirstStay = false): Promise<void> {
    const standing = await this.standings.of(tx);
    const settings = standing.settings(levelingFeature);
    await tx.db.run(sql`
      update member_xp set are_roles_withheld = ${!settings.restore_roles && !isFirstStay}
      where guild_id = ${tx.guildId} and user_id = any (array(
        select user_id from member_xp
        where guild_id = ${tx.guildId} and user_id = any (${idArray(userIds)})
        order by user_id for update))`);
    if (standing.runs(levelingFeature)) await this.update(tx, settings, userIds, QUEUES.waiting);
    else await this.grants.replace(tx, LEVEL_ROLES, [], userIds);
  }

  /** Someone whom the directory has never seen is in an import only, and not in the guild. */
  private earners(
    { db, guildId }: GuildContext,
    settings: LevelingSettings,
    userIds: readonly string[],
  ): Promise<Earner[]> {
    return db.rows(sql<Earner>`
      select user_id, coalesce(xp, 0)::float8 as xp, are_roles_withheld
      from member_xp own
      join ${MEMBERS} members using (guild_id, user_id)
      left join ${levelTotals(guildId, settings)} as totals using (guild_id, user_id)
      where own.guild_id = ${guildId} and own.user_id = any (${idArray(userIds)})`);
  }
}
