import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  forbidden,
  type GuildContext,
  idArray,
  NO_GUILD,
  On,
  rankedMemberOf,
  SettingsService,
  type SettingsChange,
  settingsChanged,
} from '../../../platform/index.js';
import { type Measure, RankService, rolesEarnedBy } from '../../core/guilds/index.js';
import { posted, type Posting } from '../../core/ledger/index.js';
import { curveOf, levelingFeature, type LevelingSettings } from './leveling.feature.js';
import { levelTotals } from './levels.service.js';

/** The settings with which an admin could bring a member to any level. */
const RAISES_LEVELS = [
  'curve',
  'custom_curve',
  'max_level',
  'level_source',
  'min_xp',
  'max_xp',
  'cooldown_messages',
  'cooldown_seconds',
  'reaction_xp',
  'voice_xp',
  'points_per_message',
  'bonuses',
  'bonus_stacking',
];
/** The postings whose amount and receiver an admin picks. */
const GIFTS = ['credit', 'spot_reward', 'burst_reward', 'transfer'];

function rewardRoles({ rewards }: LevelingSettings): string[] {
  return rewards.flatMap(({ role_id: roleId }) => roleId ?? []);
}

/** Raising a level hands out its role, so it takes the rank that handing out the role takes. */
@Injectable()
export class LevelRankService {
  constructor(
    private readonly rank: RankService,
    private readonly settings: SettingsService,
  ) {}

  /** The last half of the level before a role must be earned, or one message would do the rest. */
  async assertMayRaise(
    ctx: GuildContext,
    settings: LevelingSettings,
    rises: readonly { before: number; after: number }[],
  ): Promise<void> {
    const curve = curveOf(settings);
    for (const { level, role_id: roleId } of settings.rewards) {
      if (!roleId || level > settings.max_level) continue;
      const needed = curve.xpFor(level);
      const near = (curve.xpFor(level - 1) + needed) / 2;
      if (!rises.some(({ before, after }) => before < needed && after > Math.max(before, near)))
        continue;
      const [barred] = await this.rank.barred(ctx, [roleId]);
      if (barred) throw forbidden(`That would reach level ${level}, or nearly. ${barred.why}`);
    }
  }

  @On(rolesEarnedBy)
  async earnedBy(ctx: GuildContext, measure: Measure): Promise<string[]> {
    const settings = await this.settings.get(ctx, levelingFeature);
    return settings.level_source === measure ? rewardRoles(settings) : [];
  }

  @On(settingsChanged)
  async checkSettings(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    const key = RAISES_LEVELS.find((candidate) => candidate in changes);
    if (feature !== levelingFeature || !key) return;
    const roleIds = rewardRoles(await this.settings.get(tx, levelingFeature));
    await this.rank.assertMayHandOut(tx, roleIds, `${key}: this decides who gets the level roles.`);
  }

  /** Where levels follow the points balance, giving points raises them. */
  @On(posted)
  async checkGift(tx: GuildContext, { legs, kind }: Posting): Promise<void> {
    const actorId = rankedMemberOf(tx.actor);
    if (!actorId || tx.guildId === NO_GUILD || !GIFTS.includes(kind)) return;
    const settings = await this.settings.get(tx, levelingFeature);
    if (settings.level_source !== 'points') return;
    const wallets = legs.filter(({ account }) => account.kind === 'wallet');
    // Any member may give away their own points.
    if (wallets.some(({ account, amount }) => account.ownerId === actorId && amount < 0n)) return;

    const gains = new Map(wallets.map(({ account, amount }) => [account.ownerId, amount]));
    const totals = await tx.db.rows(sql<{ userId: string; xp: number }>`
      select user_id, xp::float8 from ${levelTotals(tx.guildId, settings)} as totals
      where user_id = any (${idArray(gains.keys())})`);
    const rises = totals.map(({ userId, xp }) => ({
      before: xp - Number(gains.get(userId) ?? 0n) / 100,
      after: xp,
    }));
    await this.assertMayRaise(tx, settings, rises);
  }
}
