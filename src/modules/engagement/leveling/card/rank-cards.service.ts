import { Injectable } from '@nestjs/common';
import {
  DiscordCdnClient,
  formatCount,
  generalFeature,
  GUILD_LIMITS,
  type GuildContext,
  SettingsService,
  Thread,
} from '../../../../platform/index.js';
import { GuildDirectoryService } from '../../../core/guilds/index.js';
import type { MemberLevel } from '../levels.service.js';
import type { RankCard } from './rank-card.thread.js';

const painter = new Thread<RankCard, Uint8Array>(
  'modules/engagement/leveling/card/rank-card.thread.js',
  {
    timeoutMs: 60_000,
    heapMegabytes: 128,
    idleMs: 60_000,
  },
);
const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumFractionDigits: 2 });

function short(xp: number): string {
  return xp < 1_000_000 ? formatCount(xp) : compact.format(xp);
}

@Injectable()
export class RankCardsService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly cdn: DiscordCdnClient,
    private readonly settings: SettingsService,
  ) {}

  draw(ctx: GuildContext, level: MemberLevel, knownName?: string): Promise<Buffer> {
    return GUILD_LIMITS.pictures.run(ctx.guildId, () => this.paint(ctx, level, knownName));
  }

  /** An avatar that cannot be fetched is drawn as the name's first character. */
  private async paint(
    ctx: GuildContext,
    { userId, level, rank, xp, xpIntoLevel, levelSize }: MemberLevel,
    knownName?: string,
  ): Promise<Buffer> {
    const member = await this.directory.member(ctx, userId);
    const png = await painter.runFor(ctx.guildId, {
      // Letters styled as 𝓪 or 𝐚 become plain ones, which the fonts have.
      name: (knownName ?? member?.displayName ?? userId).normalize('NFKC'),
      avatar: member?.avatar ? await this.cdn.avatar(userId, member.avatar) : undefined,
      accent: (await this.settings.get(ctx, generalFeature)).embed_color,
      level: `Level ${formatCount(level)}`,
      rank: rank === null ? 'Unranked' : `Rank #${formatCount(rank)}`,
      progressText:
        levelSize === null ? 'Highest level' : `${short(xpIntoLevel)} / ${short(levelSize)} XP`,
      totalText: `${short(xp)} XP in all`,
      progress: levelSize === null ? 1 : xpIntoLevel / levelSize,
    });
    return Buffer.from(png);
  }
}
