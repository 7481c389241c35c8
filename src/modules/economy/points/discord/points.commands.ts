import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  card,
  Command,
  defineCommand,
  definePager,
  generalFeature,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
} from '../../../../platform/index.js';
import { memberOf, personOf } from '../../../core/guilds/index.js';
import { MAX_REASON, PointsService } from '../points.service.js';
import {
  adjustmentReceipt,
  balanceView,
  historyView,
  richCard,
  transferReceipt,
} from './points.views.js';

const whose = { user: option.user('Whose, if not yours').optional() };
const adjustment = {
  user: option.user('The member'),
  amount: option.points('How many points, such as 12.50'),
  reason: option.text('Why, for their history', MAX_REASON).optional(),
};

const balance = defineCommand({
  name: 'points balance',
  description: 'See a balance',
  access: 'member',
  options: whose,
});
const transfer = defineCommand({
  name: 'points transfer',
  description: 'Send some of your points to another member',
  access: 'member',
  audience: 'public',
  aliases: ['transferpoints'],
  options: {
    user: option.user('Who gets them'),
    amount: adjustment.amount,
    reason: adjustment.reason,
  },
});
const transactions = defineCommand({
  name: 'points transactions',
  description: "See a wallet's history",
  access: 'member',
  options: whose,
});
const rich = defineCommand({
  name: 'rich',
  description: 'See who has the most points',
  access: 'member',
  audience: 'public',
  aliases: ['pointsleaderboard'],
  options: {
    limit: option.integer('Show only so many, on one page', { min: 1, max: 25 }).optional(),
  },
});
const credit = defineCommand({
  name: 'credit',
  description: 'Give a member points',
  access: 'admin',
  aliases: ['addpoints'],
  options: adjustment,
});
const debit = defineCommand({
  name: 'debit',
  description: 'Take points from a member',
  access: 'admin',
  aliases: ['removepoints'],
  options: adjustment,
});

const historyPages = definePager({ name: 'history', access: 'member', args: { userId: arg.id } });
const richPages = definePager({ name: 'rich', access: 'member', args: {} });

@Injectable()
export class PointsCommands {
  constructor(
    private readonly points: PointsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(balance)
  async balance(ctx: MemberContext, { user }: OptionsOf<typeof balance>): Promise<Reply> {
    const wallet = await this.points.wallet(ctx, user ? personOf(user) : ctx.userId);
    return balanceView(wallet, ctx.standing.settings(generalFeature).currency_emoji);
  }

  @Command(transfer)
  async transfer(
    ctx: MemberContext,
    { user, amount, reason }: OptionsOf<typeof transfer>,
  ): Promise<Reply> {
    const request = { fromUserId: ctx.userId, toUserId: memberOf(user), amount, reason };
    await this.points.transfer(ctx, request);
    return transferReceipt(request);
  }

  @Command(transactions)
  transactions(ctx: MemberContext, { user }: OptionsOf<typeof transactions>): Promise<Reply> {
    return this.paginator.open(ctx, historyPages, { userId: user ? personOf(user) : ctx.userId });
  }

  @Pages(historyPages)
  async historyPage(
    ctx: MemberContext,
    { userId }: ArgsOf<typeof historyPages>,
    slice: PageSlice,
  ): Promise<PageView> {
    const message = historyView(
      userId,
      await this.points.history(ctx, userId, slice),
      userId === ctx.userId,
    );
    return { total: await this.points.historyLength(ctx, userId), message };
  }

  @Command(rich)
  async rich(ctx: MemberContext, { limit }: OptionsOf<typeof rich>): Promise<Reply> {
    if (!limit) return this.paginator.open(ctx, richPages, {});
    return card(richCard(await this.points.richest(ctx, { limit }), ctx.standing));
  }

  @Pages(richPages)
  async richPage(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    return {
      total: await this.points.richCount(ctx),
      message: card(richCard(await this.points.richest(ctx, slice), ctx.standing)),
    };
  }

  @Command(credit)
  async credit(
    ctx: MemberContext,
    { user, amount, reason }: OptionsOf<typeof credit>,
  ): Promise<Reply> {
    const request = { userId: memberOf(user), amount, reason };
    return adjustmentReceipt('added', request, await this.points.credit(ctx, request));
  }

  @Command(debit)
  async debit(
    ctx: MemberContext,
    { user, amount, reason }: OptionsOf<typeof debit>,
  ): Promise<Reply> {
    const request = { userId: personOf(user), amount, reason };
    return adjustmentReceipt('removed', request, await this.points.debit(ctx, request));
  }
}
