import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  type GuildContext,
  includesTier,
  plural,
  SECOND,
  type Standing,
  StandingsService,
  tierName,
  UsedLimitsService,
} from '../../../platform/index.js';
import { VoltageBansService } from '../../core/voltage-bans/index.js';
import { GuildDirectoryService, VisibilityService } from '../../core/guilds/index.js';
import {
  isShutOutByRole,
  isTracked,
  voiceObstacle,
  type VoiceObstacle,
  worthOfPost,
} from './earning/rules.js';
import { voltageFeature, type VoltageSettings } from './voltage.feature.js';
import { messageCooldown } from './voltage-limits.js';

export interface Obstacle {
  readonly code: string;
  readonly message: string;
}

export interface Prospect {
  /** What a message would earn here and now. */
  readonly messageVoltage: number;
  readonly messageObstacles: readonly Obstacle[];
  /** Empty while their time in voice is earning. */
  readonly voiceObstacles: readonly Obstacle[];
}

const VOICE_REASONS: Record<VoiceObstacle | 'absent', string> = {
  absent: 'Not in a voice channel that you can see.',
  untracked: 'This voice channel is not tracked.',
  afk: 'The AFK channel earns nothing.',
  deafened: 'Time spent deafened earns nothing.',
  muted: 'Time spent muted earns nothing.',
  alone: 'Time with no other person in the channel earns nothing.',
};

/** Why a member is or is not earning, by the same rules that pay them. */
@Injectable()
export class EligibilityService {
  constructor(
    private readonly standings: StandingsService,
    private readonly directory: GuildDirectoryService,
    private readonly visibility: VisibilityService,
    private readonly bans: VoltageBansService,
    private readonly clock: Clock,
    private readonly usedLimits: UsedLimitsService,
  ) {}

  async of(
    ctx: GuildContext,
    userId: string,
    channelId: string,
    knownRoleIds?: readonly string[],
  ): Promise<Prospect> {
    const standing = await this.standings.of(ctx);
    const settings = standing.settings(voltageFeature);
    const member = await this.directory.member(ctx, userId);
    const roleIds = knownRoleIds ?? member?.roleIds ?? [];
    const general = await this.generalObstacles(ctx, standing, userId, roleIds);
    const voice = await this.inVoice(ctx, settings, userId);

    const channelPath = await this.directory.pathOf(ctx, channelId);
    const messageObstacles = [
      ...general,
      ...(await this.messageObstacles(ctx, settings, userId, channelPath)),
    ];
    const post = {
      channelPath,
      isInVoice: voice.isInVoice,
      member: { roleIds, isBoosting: member?.isBoosting ?? false },
    };
    return {
      messageVoltage:
        messageObstacles.length > 0 ? 0 : worthOfPost(settings, settings.message_voltage, post),
      messageObstacles,
      voiceObstacles: voice.obstacle
        ? [...general, { code: `voice_${voice.obstacle}`, message: VOICE_REASONS[voice.obstacle] }]
        : general,
    };
  }

  private async generalObstacles(
    ctx: GuildContext,
    standing: Standing,
    userId: string,
    roleIds: readonly string[],
  ): Promise<Obstacle[]> {
    const obstacles: Obstacle[] = [];
    const ban = await this.bans.active(ctx, userId);
    if (!includesTier(standing.tier, voltageFeature.tier)) {
      obstacles.push({
        code: 'tier_required',
        message: `Voltage needs the ${tierName(voltageFeature.tier)} tier.`,
      });
    }
    if (!standing.isSwitchedOn(voltageFeature))
      obstacles.push({
        code: 'module_disabled',
        message: 'Voltage is switched off in this server.',
      });
    if (ban)
      obstacles.push({ code: 'banned', message: `A voltage ban is in place: ${ban.reason}` });
    if (isShutOutByRole(standing.settings(voltageFeature), roleIds)) {
      obstacles.push({
        code: 'ignored_role',
        message: 'Holders of an ignored role do not earn here.',
      });
    }
    return obstacles;
  }

  private async messageObstacles(
    ctx: GuildContext,
    settings: VoltageSettings,
    userId: string,
    channelPath: string[],
  ): Promise<Obstacle[]> {
    const obstacles: Obstacle[] = [];
    if (!isTracked(settings, channelPath))
      obstacles.push({ code: 'channel_untracked', message: 'This channel is not tracked.' });
    if ((await this.directory.channel(ctx, channelPath[0] ?? ''))?.isHidden) {
      obstacles.push({ code: 'channel_hidden', message: 'The bot cannot see this channel.' });
    }
    const { lastAt } = await ctx.db.one(sql<{ lastAt: number | null }>`
      select millis_of(max(last_message_at)) as last_at from voltage_cycles
      join voltage_scores score on (score.guild_id, cycle) = (voltage_cycles.guild_id, number)
      where score.guild_id = ${ctx.guildId} and user_id = ${userId}`);
    const now = this.clock.millis();
    const [erased] = await this.usedLimits.find(ctx, ctx.guildId, messageCooldown, [
      { userId, at: now },
    ]);
    const endsAt =
      erased?.expiresAt?.getTime() ?? (lastAt ?? 0) + settings.cooldown_seconds * SECOND;
    const wait = Math.ceil((endsAt - now) / SECOND);
    if (wait > 0)
      obstacles.push({
        code: 'cooldown',
        message: `The cooldown has ${plural(wait, 'second')} to go.`,
      });
    return obstacles;
  }

  private async inVoice(
    ctx: GuildContext,
    settings: VoltageSettings,
    userId: string,
  ): Promise<{ isInVoice: boolean; obstacle: VoiceObstacle | 'absent' | undefined }> {
    const states = await this.directory.voiceStates(ctx);
    const own = states.find((state) => state.userId === userId);
    const hidden = userId === ctx.actor.id ? [] : await this.visibility.hiddenFromActor(ctx);
    if (!own || hidden.includes(own.channelId)) return { isInVoice: false, obstacle: 'absent' };

    const others = states.filter((state) => state !== own && state.channelId === own.channelId);
    const company = await this.directory.members(
      ctx,
      others.map((state) => state.userId),
    );
    const isAfk = (await this.directory.guild(ctx)).afkChannelId === own.channelId;
    const isAlone = others.every((state) => company.get(state.userId)?.isBot);
    const channelPath = await this.directory.pathOf(ctx, own.channelId);
    return {
      isInVoice: !isAfk,
      obstacle: voiceObstacle(settings, { ...own, channelPath, isAfk, isAlone }),
    };
  }
}
