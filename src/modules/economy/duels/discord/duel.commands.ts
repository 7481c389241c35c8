import { Injectable } from '@nestjs/common';
import {
  type ArgsOf,
  Command,
  Component,
  defineCommand,
  definePager,
  Draws,
  type GuildContext,
  hasAccess,
  isRefusal,
  type MemberContext,
  type Message,
  notFound,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
  success,
  timeTag,
  update,
  warning,
} from '../../../../platform/index.js';
import { memberOf } from '../../../core/guilds/index.js';
import { duelPanel } from '../duels.feature.js';
import { DuelsService } from '../duels.service.js';
import { StreaksService } from '../streaks.service.js';
import { pointsLabel } from '../../purchases/index.js';
import { acceptDuel, cancelDuel, duelView, streakBoard } from './duel.views.js';

const challenge = defineCommand({
  name: 'duel challenge',
  description: 'Stake points against a member, or against whoever accepts',
  access: 'member',
  options: {
    bet: option.points('What each of you stakes'),
    challenge: option.user('Whom to challenge, if not anyone').optional(),
  },
});
const streaks = defineCommand({
  name: 'duel streaks',
  description: 'See who has won the most duels in a row',
  access: 'member',
  audience: 'public',
  aliases: ['duelstreakleaderboard'],
});

const streakPages = definePager({ name: 'streaks', access: 'member', args: {} });

@Injectable()
export class DuelCommands {
  constructor(
    private readonly duels: DuelsService,
    private readonly streaks: StreaksService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(challenge)
  async challenge(
    ctx: MemberContext,
    { bet, challenge: opponent }: OptionsOf<typeof challenge>,
  ): Promise<Reply> {
    const { expiresAt } = await this.duels.challenge(ctx, {
      challengerId: ctx.userId,
      opponentId: opponent && memberOf(opponent),
      stake: bet,
      channelId: ctx.channelId,
    });
    return success(
      'Challenge made',
      `Your ${pointsLabel(bet)} are held. Unless it is accepted, you get them back ${timeTag(expiresAt)}.`,
    );
  }

  @Component(acceptDuel)
  async accept(ctx: MemberContext, { duelId }: ArgsOf<typeof acceptDuel>): Promise<Reply> {
    return update(duelView(await this.duels.accept(ctx, duelId, ctx.userId)));
  }

  @Component(cancelDuel)
  async cancel(ctx: MemberContext, { duelId }: ArgsOf<typeof cancelDuel>): Promise<Reply> {
    const byUserId = hasAccess(ctx.access, 'admin') ? undefined : ctx.userId;
    return update(duelView(await this.duels.cancel(ctx, duelId, byUserId)));
  }

  @Draws(duelPanel)
  async draw(ctx: GuildContext, duelId: string): Promise<Message> {
    try {
      return duelView(await this.duels.find(ctx, duelId));
    } catch (error) {
      // One of the two has had their data erased.
      if (isRefusal(error, notFound)) return warning('This duel is over');
      throw error;
    }
  }

  @Command(streaks)
  board(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, streakPages, {});
  }

  @Pages(streakPages)
  async page(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    return {
      total: await this.streaks.count(ctx),
      message: streakBoard(await this.streaks.board(ctx, slice)),
    };
  }
}
