import { Injectable } from '@nestjs/common';
import {
  card,
  Command,
  defineCommand,
  definePager,
  generalFeature,
  type MemberContext,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
} from '../../../../platform/index.js';
import { CyclesService } from '../cycles.service.js';
import { VoltageService } from '../voltage.service.js';
import { VoltageCardsService } from './voltage-cards.service.js';
import { estimateCard, statusCard, winnersCard } from './voltage.views.js';
import { VisibilityService } from '../../../core/guilds/index.js';

const forAll = { access: 'member', audience: 'public' } as const;

const leaderboard = defineCommand({
  name: 'voltage leaderboard',
  description: 'See who leads this cycle',
  ...forAll,
});
const winners = defineCommand({
  name: 'voltage winners',
  description: 'See the winners of past cycles',
  ...forAll,
});
const status = defineCommand({
  name: 'voltage status',
  description: "See this cycle's voltage by channel, and its pool",
  ...forAll,
});
const estimate = defineCommand({
  name: 'voltage estimate',
  description: "Estimate this cycle's pool",
  ...forAll,
});
const how = defineCommand({
  name: 'voltage how',
  description: 'See what earns voltage here',
  ...forAll,
});

const winnerPages = definePager({ name: 'winners', access: 'member', args: {}, pageSize: 1 });

@Injectable()
export class VoltageCommands {
  constructor(
    private readonly voltage: VoltageService,
    private readonly cycles: CyclesService,
    private readonly cards: VoltageCardsService,
    private readonly paginator: PaginatorService,
    private readonly visibility: VisibilityService,
  ) {}

  @Command(leaderboard)
  async leaderboard(ctx: MemberContext): Promise<Reply> {
    return card(await this.cards.leaderboard(ctx));
  }

  @Command(winners)
  winners(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, winnerPages, {});
  }

  @Pages(winnerPages)
  async winnerPage(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    const [cycle] = await this.voltage.history(ctx, slice);
    return {
      total: (await this.cycles.current(ctx)).number - 1,
      message: card(winnersCard(cycle)),
    };
  }

  @Command(status)
  async status(ctx: MemberContext): Promise<Reply> {
    const shown = await this.voltage.status(ctx);
    const hidden = await this.visibility.hiddenFromReaders(ctx, ctx.channelId);
    const isPrivate = shown.byChannel.some(({ channelId }) => hidden.includes(channelId));
    return { ...card(statusCard(shown)), ...(isPrivate && { isPrivate }) };
  }

  @Command(estimate)
  async estimate(ctx: MemberContext): Promise<Reply> {
    const { currency_emoji: emoji } = ctx.standing.settings(generalFeature);
    return card(estimateCard(await this.voltage.status(ctx), emoji));
  }

  @Command(how)
  async how(ctx: MemberContext): Promise<Reply> {
    return card(await this.cards.how(ctx));
  }
}
