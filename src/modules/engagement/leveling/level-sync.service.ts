import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  type GuildContext,
  Handles,
  id,
  inTransaction,
  invalidRequest,
  needToAssign,
  newId,
  On,
  OutboxService,
  SettingsService,
  type SettingsChange,
  settingsChanged,
  WarningsService,
} from '../../../platform/index.js';
import { GuildDirectoryService, RankService, RoleGrantsService } from '../../core/guilds/index.js';
import { LevelSync } from './leveling.entities.js';
import { bonusSchema, levelingFeature, rewardSchema } from './leveling.feature.js';
import { levelTotals } from './levels.service.js';
import { LEVEL_ROLES } from './level-roles.service.js';
import { MEMBERS_AT_ONCE, LevelUpsService } from './level-ups.service.js';

const page = z.object({ syncId: id, after: z.string() });
const syncPage = defineJob({ name: 'leveling.sync', title: 'Syncing levels', payload: page });

const MOVES_LEVELS = [
  'enabled',
  'curve',
  'custom_curve',
  'max_level',
  'level_source',
  'rewards',
  'stack_roles',
  'restore_roles',
];

export interface SyncProgress {
  readonly total: number;
  readonly done: number;
  readonly roleChangesWaiting: number;
  readonly isFinished: boolean;
}

/** Settles everyone, a page at a time: on request, and whenever a setting moves levels or roles. */
@Injectable()
export class LevelSyncService {
  constructor(
    private readonly levelUps: LevelUpsService,
    private readonly directory: GuildDirectoryService,
    private readonly roles: RoleGrantsService,
    private readonly settings: SettingsService,
    private readonly warnings: WarningsService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    private readonly rank: RankService,
  ) {}

  /** Replaces a sync that is under way. */
  start(ctx: GuildContext): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const syncId = newId();
      await tx.db.run(sql`
        insert into level_syncs (guild_id, id, total, done)
        select ${tx.guildId}, ${syncId}, count(*), 0 from ${await this.everyone(tx)}
        on conflict (guild_id) do update set id = excluded.id, total = excluded.total, done = 0, finished_at = null`);
      await this.outbox.add(tx, syncPage, { syncId, after: '0' });
    });
  }

  async progress(ctx: GuildContext): Promise<SyncProgress> {
    const sync = await ctx.db.em.findOne(LevelSync, { guildId: ctx.guildId });
    const roleChangesWaiting = await this.roles.waiting(ctx);
    const isFinished = (!sync || Boolean(sync.finishedAt)) && roleChangesWaiting === 0;
    return {
      total: sync?.total ?? 0,
      done: Math.min(sync?.done ?? 0, sync?.total ?? 0),
      roleChangesWaiting,
      isFinished,
    };
  }

  @Handles(syncPage)
  syncPage(ctx: GuildContext, { syncId, after }: z.infer<typeof page>): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const own = { guildId: tx.guildId, id: syncId };
      const sync = await tx.db.em.findOne(LevelSync, own);
      if (!sync) return;
      const rows = await tx.db.rows(sql<{ userId: string }>`
        select user_id from ${await this.everyone(tx)} where user_id > ${after} order by user_id limit ${MEMBERS_AT_ONCE}`);
      const userIds = rows.map(({ userId }) => userId);
      await this.levelUps.settle(tx, { userIds, isQuiet: true });

      const last = userIds.length === MEMBERS_AT_ONCE ? userIds.at(-1) : undefined;
      await tx.db.em.nativeUpdate(LevelSync, own, {
        done: sync.done + userIds.length,
        finishedAt: last ? null : this.clock.now(),
      });
      if (last)
        await this.outbox.add(tx, syncPage, { syncId, after: last }, { key: `${syncId}:${last}` });
    });
  }

  @On(settingsChanged)
  async followSettings(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    if (feature !== levelingFeature) return;
    const settings = await this.settings.get(tx, levelingFeature);
    if (settings.min_xp > settings.max_xp)
      throw invalidRequest(`min_xp: must not be above max_xp, which is ${settings.max_xp}`);

    const knownRoles = z
      .array(rewardSchema)
      .parse(changes.rewards?.from ?? settings.rewards)
      .map((reward) => `${reward.level}:${reward.role_id}`);
    for (const { level, role_id: roleId } of settings.rewards) {
      if (!roleId || knownRoles.includes(`${level}:${roleId}`)) continue;
      await this.rank.assertGivable(tx, roleId, 'rewards');
      await this.warnings.check(tx, needToAssign(roleId), 'A level reward cannot be given.');
    }
    const knownTargets = z
      .array(bonusSchema)
      .parse(changes.bonuses?.from ?? settings.bonuses)
      .map((bonus) => bonus.id);
    for (const bonus of settings.bonuses.filter(
      (candidate) => !knownTargets.includes(candidate.id),
    )) {
      if (bonus.target === 'role') await this.directory.assertRole(tx, bonus.id, 'bonuses');
      else if (!(await this.directory.channel(tx, bonus.id)))
        throw invalidRequest(`bonuses: ${bonus.id} is not a channel of this server`);
    }
    if (!settings.enabled && 'enabled' in changes) await this.roles.withdrawOwed(tx, LEVEL_ROLES);
    if (settings.enabled && MOVES_LEVELS.some((key) => key in changes)) await this.start(tx);
  }

  private async everyone(ctx: GuildContext) {
    const settings = await this.settings.get(ctx, levelingFeature);
    const withXp = sql`select user_id from member_xp where guild_id = ${ctx.guildId}`;
    const withPoints = sql`union select user_id from ${levelTotals(ctx.guildId, settings)} as totals`;
    return sql`(${withXp} ${settings.level_source === 'points' ? withPoints : sql``}) as everyone`;
  }
}
