import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  card,
  defineRefusal,
  formatCount,
  type GuildContext,
  inTransaction,
  invalidRequest,
  MessengerService,
  plural,
  SettingsService,
  userMention,
} from '../../../platform/index.js';
import {
  GuildDirectoryService,
  MEMBERS,
  ROLE_GRANTS,
  RoleGrantsService,
} from '../../core/guilds/index.js';
import { lockForBulkChange } from './bulk-lock.js';
import { MAX_XP } from './curves.js';
import {
  type Bonus,
  curveOf,
  levelingFeature,
  type LevelingSettings,
  type Reward,
} from './leveling.feature.js';
import { LEVEL_ROLES } from './level-roles.service.js';
import { LevelsService, type MemberLevel } from './levels.service.js';
import { LevelUpsService } from './level-ups.service.js';
import { LevelSyncService } from './level-sync.service.js';
import { LevelRankService } from './level-rank.service.js';

export const levelsFollowPoints = defineRefusal(
  'levels_follow_points',
  'conflict',
  'Levels follow points here',
);

export type XpChange =
  { readonly add: number } | { readonly set: number } | { readonly level: number };

/** What admins do to XP. Each change is audited, and settles through the same path as chat. */
@Injectable()
export class XpAdminService {
  constructor(
    private readonly levelUps: LevelUpsService,
    private readonly levels: LevelsService,
    private readonly syncs: LevelSyncService,
    private readonly directory: GuildDirectoryService,
    private readonly grants: RoleGrantsService,
    private readonly settings: SettingsService,
    private readonly messenger: MessengerService,
    private readonly audit: AuditTrailService,
    private readonly rank: LevelRankService,
  ) {}

  /** XP is added to text XP, and taken from voice XP only once text XP is used up. */
  async change(
    ctx: GuildContext,
    userId: string,
    change: XpChange,
    channelId?: string,
  ): Promise<MemberLevel> {
    await this.directory.assertPerson(ctx, userId);
    return inTransaction(ctx, async (tx) => {
      const settings = await this.settings.get(tx, levelingFeature);
      if (settings.level_source === 'points')
        throw levelsFollowPoints('Use /credit and /debit to move a level.');

      const { before } = await tx.db.one(sql<{ before: number }>`
        insert into member_xp as own (guild_id, user_id) values (${tx.guildId}, ${userId})
        on conflict (guild_id, user_id) do update set text_xp = own.text_xp
        returning (text_xp + voice_xp)::float8 as before`);
      const after = totalAfter(before, change, settings);
      await this.rank.assertMayRaise(tx, settings, [{ before, after }]);
      await tx.db.run(sql`
        update member_xp
        set text_xp = ${after} - least(voice_xp, ${after}), voice_xp = least(voice_xp, ${after}),
          week_xp = least(week_xp, ${after}), month_xp = least(month_xp, ${after})
        where guild_id = ${tx.guildId} and user_id = ${userId}`);

      await this.levelUps.settle(tx, { userIds: [userId], channelId });
      await this.log(
        tx,
        'xp.changed',
        { user_id: userId, from: before, to: after },
        `${userMention(userId)}: ${formatCount(before)} → ${formatCount(after)} XP`,
      );
      return this.levels.of(tx, userId);
    });
  }

  /** Preferences stay, and so does the record of which levels have paid their points. */
  resetEveryone(ctx: GuildContext): Promise<number> {
    return inTransaction(ctx, async (tx) => {
      await lockForBulkChange(tx);
      const count = await tx.db.run(sql`
        update member_xp set text_xp = 0, voice_xp = 0, week_xp = 0, month_xp = 0, voice_rest = 0
        where guild_id = ${tx.guildId} and text_xp + voice_xp > 0`);
      await this.syncs.start(tx);
      await this.log(
        tx,
        'xp.reset',
        { members: count },
        `Everyone's XP was reset (${plural(count, 'member')})`,
      );
      return count;
    });
  }

  /** Clears the XP of those known to have left. */
  prune(ctx: GuildContext): Promise<number> {
    return inTransaction(ctx, async (tx) => {
      await lockForBulkChange(tx);
      const gone = sql`guild_id = ${tx.guildId} and user_id in (
        select user_id from ${MEMBERS} members where guild_id = ${tx.guildId} and left_at is not null)`;
      const count = await tx.db.run(sql`
        update member_xp set text_xp = 0, voice_xp = 0, week_xp = 0, month_xp = 0, settled_level = 0, next_xp = 0
        where ${gone} and text_xp + voice_xp > 0`);
      const owed = await tx.db.rows(sql<{ userId: string }>`
        select distinct user_id from ${ROLE_GRANTS} grants where ${gone} and source = ${LEVEL_ROLES}`);
      const userIds = owed.map(({ userId }) => userId);
      await this.grants.replace(tx, LEVEL_ROLES, [], userIds);
      await this.log(
        tx,
        'xp.pruned',
        { members: count },
        `The XP of ${plural(count, 'member')} who left was cleared`,
      );
      return count;
    });
  }

  /** Without a bonus, removes the target's. */
  async setBonus(ctx: GuildContext, targetId: string, bonus?: Bonus): Promise<Bonus[]> {
    const others = (await this.settings.get(ctx, levelingFeature)).bonuses.filter(
      ({ id }) => id !== targetId,
    );
    return (
      await this.settings.update(ctx, levelingFeature, {
        bonuses: bonus ? [...others, bonus] : others,
      })
    ).bonuses;
  }

  /** Without a reward, removes the level's. */
  async setReward(ctx: GuildContext, level: number, reward?: Reward): Promise<Reward[]> {
    const others = (await this.settings.get(ctx, levelingFeature)).rewards.filter(
      (known) => known.level !== level,
    );
    const rewards = (reward ? [...others, reward] : others).sort((a, b) => a.level - b.level);
    return (await this.settings.update(ctx, levelingFeature, { rewards })).rewards;
  }

  private async log(
    tx: GuildContext,
    action: string,
    details: Record<string, unknown>,
    line: string,
  ): Promise<void> {
    await this.audit.record(tx, action, details);
    const { log_channel_id: channelId } = await this.settings.get(tx, levelingFeature);
    const by = tx.actor.type === 'member' && tx.actor.id ? userMention(tx.actor.id) : 'the API';
    if (channelId)
      await this.messenger.post(tx, channelId, card({ description: `${line}, by ${by}.` }), {
        what: 'An entry of the XP log',
      });
  }
}

function totalAfter(before: number, change: XpChange, settings: LevelingSettings): number {
  if ('level' in change && change.level > settings.max_level)
    throw invalidRequest(`level: the highest here is ${settings.max_level}`);
  const after =
    'add' in change
      ? before + change.add
      : 'set' in change
        ? change.set
        : curveOf(settings).xpFor(change.level);
  if (after > MAX_XP) throw invalidRequest(`xp: a member may hold ${formatCount(MAX_XP)} at most`);
  return Math.max(0, after);
}
