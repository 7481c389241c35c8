import { Injectable } from '@nestjs/common';
import {
  type ArgsOf,
  Command,
  defineCommand,
  definePager,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
} from '../../../../platform/index.js';
import { personOf } from '../../../core/guilds/index.js';
import { gameId, TITLES } from '../game-list.js';
import { MatchStore } from '../match.store.js';
import { GameRecordsService } from '../game-records.service.js';
import { historyView, leaderboardView, profileView } from './stats.views.js';

const game = option.choice('Which game', TITLES);

const leaderboard = defineCommand({
  name: 'gamestats leaderboard',
  description: 'See the best players of a game',
  access: 'member',
  audience: 'public',
  options: { game },
});
const history = defineCommand({
  name: 'gamestats history',
  description: 'See the latest matches of a game',
  access: 'member',
  audience: 'public',
  options: { game },
});
const profile = defineCommand({
  name: 'gamestats profile',
  description: "See a player's record, rating, streak and rank",
  access: 'member',
  audience: 'public',
  aliases: ['duel stats'],
  options: { game, user: option.user('Whose, if not yours').optional() },
});

const boardPages = definePager({ name: 'gameboard', access: 'member', args: { game: gameId } });
const historyPages = definePager({ name: 'gamelog', access: 'member', args: { game: gameId } });
type OfGame = ArgsOf<typeof boardPages>;

@Injectable()
export class GameStatsCommands {
  constructor(
    private readonly records: GameRecordsService,
    private readonly store: MatchStore,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(leaderboard)
  leaderboard(ctx: MemberContext, options: OptionsOf<typeof leaderboard>): Promise<Reply> {
    return this.paginator.open(ctx, boardPages, options);
  }

  @Pages(boardPages)
  async boardPage(ctx: MemberContext, { game }: OfGame, slice: PageSlice): Promise<PageView> {
    return {
      total: await this.records.count(ctx, game),
      message: leaderboardView(game, await this.records.board(ctx, game, slice)),
    };
  }

  @Command(history)
  history(ctx: MemberContext, options: OptionsOf<typeof history>): Promise<Reply> {
    return this.paginator.open(ctx, historyPages, options);
  }

  @Pages(historyPages)
  async historyPage(ctx: MemberContext, { game }: OfGame, slice: PageSlice): Promise<PageView> {
    const filter = { game, status: 'finished' } as const;
    return {
      total: await this.store.count(ctx, filter),
      message: historyView(game, await this.store.list(ctx, filter, slice)),
    };
  }

  @Command(profile)
  async profile(ctx: MemberContext, { game, user }: OptionsOf<typeof profile>): Promise<Reply> {
    return profileView(await this.records.profile(ctx, game, user ? personOf(user) : ctx.userId));
  }
}
