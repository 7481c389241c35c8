import { Injectable } from '@nestjs/common';
import {
  type Card,
  type GuildContext,
  Hook,
  HooksService,
  StandingsService,
  withTemplate,
} from '../../../../platform/index.js';
import { voltageFeature } from '../voltage.feature.js';
import { VoltageService } from '../voltage.service.js';
import { howCard, leaderboardCard } from './voltage.views.js';

/** Each listener may add a line to "how to earn" about a condition that its module sets. */
export const earningConditions = new Hook<[ctx: GuildContext], string | undefined>();

/** The cards that other modules show too. */
@Injectable()
export class VoltageCardsService {
  constructor(
    private readonly voltage: VoltageService,
    private readonly standings: StandingsService,
    private readonly hooks: HooksService,
  ) {}

  async leaderboard(ctx: GuildContext): Promise<Card> {
    const standing = await this.standings.of(ctx);
    const { board_size: limit, leaderboard_embed: template } = standing.settings(voltageFeature);
    const plain = leaderboardCard(
      await this.voltage.leaderboard(ctx, { limit }),
      await this.voltage.status(ctx),
    );
    return withTemplate(plain, template, standing);
  }

  async how(ctx: GuildContext): Promise<Card> {
    const conditions = (await this.hooks.run(earningConditions, ctx)).filter(
      (line) => line !== undefined,
    );
    return howCard((await this.standings.of(ctx)).settings(voltageFeature), conditions);
  }
}
