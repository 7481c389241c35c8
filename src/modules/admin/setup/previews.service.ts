import { Injectable } from '@nestjs/common';
import {
  type Card,
  type GuildContext,
  includesTier,
  kindOf,
  On,
  type SettingsChange,
  settingsChanged,
  StandingsService,
  TEMPLATE_TIER,
  tierName,
  tierRequired,
} from '../../../platform/index.js';
import { PointsService, richCard } from '../../economy/points/index.js';
import { announcement } from '../../engagement/rewards/index.js';
import {
  splitPool,
  VoltageService,
  VoltageCardsService,
  voltageFeature,
} from '../../engagement/voltage/index.js';

export const PREVIEWS = ['leaderboard', 'announcement', 'rich'] as const;
export type Preview = (typeof PREVIEWS)[number];

/** The editable embeds, with the guild's real figures as they stand. */
@Injectable()
export class PreviewsService {
  constructor(
    private readonly voltage: VoltageService,
    private readonly cards: VoltageCardsService,
    private readonly points: PointsService,
    private readonly standings: StandingsService,
  ) {}

  async of(ctx: GuildContext, which: Preview): Promise<Card> {
    const standing = await this.standings.of(ctx);
    if (which === 'leaderboard') return this.cards.leaderboard(ctx);
    if (which === 'rich') return richCard(await this.points.richest(ctx, { limit: 10 }), standing);

    const { cycle, total, estimatedPool: pool } = await this.voltage.status(ctx);
    const winners = splitPool(
      pool,
      await this.voltage.leaderboard(ctx, {
        limit: standing.settings(voltageFeature).winner_count,
      }),
    );
    return (
      announcement({ ...cycle, totalVoltage: total, pool, winners, isPaid: true }, standing)
        .embeds?.[0] ?? {}
    );
  }

  /** A template that the guild's tier would not show is refused, instead of saved in silence. */
  @On(settingsChanged)
  async checkTier(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    const isTemplate = Object.entries(feature.settings.shape).some(
      ([key, schema]) => key in changes && kindOf(schema) === 'embed',
    );
    if (isTemplate && !includesTier((await this.standings.of(tx)).tier, TEMPLATE_TIER)) {
      throw tierRequired(
        `Your own embeds are part of the ${tierName(TEMPLATE_TIER)} tier. See /premium buy.`,
        { required_tier: TEMPLATE_TIER },
      );
    }
  }
}
