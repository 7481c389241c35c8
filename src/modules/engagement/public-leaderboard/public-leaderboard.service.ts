import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import {
  Clock,
  type GuildContext,
  notFound,
  SECOND,
  type Standing,
  StandingsService,
} from '../../../platform/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { levelingFeature, LevelsService } from '../leveling/index.js';
import { VoltageService, voltageFeature } from '../voltage/index.js';
import { isWhiteLabelled } from '../../core/branding/index.js';
import { publicLeaderboardFeature } from './public-leaderboard.feature.js';

const SIZE = { limit: 100 };
const FRESH_MS = 10 * SECOND;

interface Score {
  readonly userId: string;
  readonly score: number;
  readonly level: number | null;
}

export type PublicBoard = Awaited<ReturnType<PublicLeaderboardService['build']>>;

/** What strangers may see of a guild. Anyone can ask, so an answer is kept for some seconds. */
@Injectable()
export class PublicLeaderboardService {
  private readonly cache = new LRUCache<
    string,
    { standing: Standing; at: number; board: Promise<PublicBoard> }
  >({ max: 500 });

  constructor(
    private readonly standings: StandingsService,
    private readonly directory: GuildDirectoryService,
    private readonly voltage: VoltageService,
    private readonly levels: LevelsService,
    private readonly clock: Clock,
  ) {}

  async of(ctx: GuildContext): Promise<PublicBoard> {
    const standing = (await this.standings.many(ctx, [ctx.guildId])).get(ctx.guildId);
    if (!standing?.runs(publicLeaderboardFeature)) throw notFound('There is no such leaderboard.');

    // A changed setting or an opt-out makes a new standing, so either applies at once.
    const at = this.clock.millis();
    const kept = this.cache.get(ctx.guildId);
    if (kept?.standing === standing && at - kept.at < FRESH_MS) return kept.board;
    const board = this.build(ctx, standing);
    this.cache.set(ctx.guildId, { standing, at, board });
    return board;
  }

  async build(ctx: GuildContext, standing: Standing) {
    const settings = standing.settings(publicLeaderboardFeature);
    const showsVoltage = settings.show_voltage && standing.runs(voltageFeature);
    const showsLevels = settings.show_levels && standing.runs(levelingFeature);
    const { name, icon = null } = await this.directory.guild(ctx);

    const byVoltage = showsVoltage ? await this.voltage.leaderboard(ctx, SIZE) : undefined;
    const byLevel = showsLevels ? await this.levels.top(ctx, 'all', SIZE) : undefined;
    const voltages = byVoltage?.map((place) => ({ ...place, score: place.voltage, level: null }));
    const levels = byLevel?.map((place) => ({ ...place, score: place.xp }));
    return {
      guild: { id: ctx.guildId, name, icon },
      white_label: isWhiteLabelled(standing),
      voltage: voltages ? await this.rank(ctx, standing, voltages) : null,
      levels: levels ? await this.rank(ctx, standing, levels) : null,
    };
  }

  /** Ranks are counted without those who opted out, so that no gap gives one away. */
  private async rank(ctx: GuildContext, { untracked }: Standing, scores: readonly Score[]) {
    const shown = scores.filter(({ userId }) => !untracked.has(userId));
    const members = await this.directory.members(
      ctx,
      shown.map(({ userId }) => userId),
    );
    return shown.map(({ userId, score, level }, index) => ({
      rank: index + 1,
      user_id: userId,
      display_name: members.get(userId)?.displayName ?? null,
      avatar: members.get(userId)?.avatar ?? null,
      score,
      level,
    }));
  }
}
