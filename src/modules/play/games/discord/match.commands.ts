import { Injectable } from '@nestjs/common';
import {
  type ArgsOf,
  Command,
  Component,
  defineCommand,
  Draws,
  GUILD_LIMITS,
  type GuildContext,
  id,
  isRefusal,
  type MemberContext,
  type Message,
  notFound,
  option,
  type OptionsOf,
  PanelsService,
  parseInput,
  type Reply,
  success,
  update,
  type Use,
  userMention,
  warning,
} from '../../../../platform/index.js';
import { GuildDirectoryService, memberOf } from '../../../core/guilds/index.js';
import type { Match } from '../games.entities.js';
import { matchMovedOn } from '../games.errors.js';
import { matchPanel } from '../games.feature.js';
import { type GameId, gameId, TITLES } from '../game-list.js';
import { MatchStore } from '../match.store.js';
import { MatchesService } from '../matches.service.js';
import {
  acceptMatch,
  declineMatch,
  forfeitMatch,
  gamePicker,
  makeMove,
  matchView,
  opponentPicker,
  pickGame,
  pickOpponent,
} from './match.views.js';

const games = defineCommand({
  name: 'games',
  description: 'Challenge a member to a game',
  access: 'member',
  aliases: ['duel attack', 'duel accept', 'duel reject', 'duel quit'],
  options: {
    game: option.choice('What to play', TITLES).optional(),
    opponent: option.user('Whom to challenge').optional(),
  },
});

type OnMatch = ArgsOf<typeof acceptMatch>;

@Injectable()
export class MatchCommands {
  constructor(
    private readonly matches: MatchesService,
    private readonly store: MatchStore,
    private readonly directory: GuildDirectoryService,
    private readonly panels: PanelsService,
  ) {}

  @Command(games)
  games(ctx: MemberContext, { game, opponent }: OptionsOf<typeof games>): Promise<Reply> {
    return this.nextStep(ctx, game, opponent && memberOf(opponent));
  }

  @Component(pickGame)
  async pickGame(
    ctx: MemberContext,
    { opponentId }: ArgsOf<typeof pickGame>,
    use: Use,
  ): Promise<Reply> {
    return update(await this.nextStep(ctx, parseInput(gameId, use.values[0], 'game'), opponentId));
  }

  @Component(pickOpponent)
  async pickOpponent(
    ctx: MemberContext,
    { game }: ArgsOf<typeof pickOpponent>,
    use: Use,
  ): Promise<Reply> {
    const opponentId = parseInput(id, use.values[0], 'opponent');
    await this.directory.assertPerson(ctx, opponentId);
    return update(await this.nextStep(ctx, game, opponentId));
  }

  @Component(acceptMatch)
  accept(ctx: MemberContext, { matchId }: OnMatch): Promise<Reply> {
    return this.show(ctx, matchId, this.matches.accept(ctx, matchId, ctx.userId));
  }

  @Component(declineMatch)
  decline(ctx: MemberContext, { matchId }: OnMatch): Promise<Reply> {
    return this.show(ctx, matchId, this.matches.decline(ctx, matchId, ctx.userId));
  }

  @Component(makeMove)
  move(ctx: MemberContext, { matchId, ...move }: ArgsOf<typeof makeMove>): Promise<Reply> {
    return this.show(
      ctx,
      matchId,
      this.matches.move(ctx, matchId, { ...move, userId: ctx.userId }),
    );
  }

  @Component(forfeitMatch)
  forfeit(ctx: MemberContext, { matchId }: OnMatch): Promise<Reply> {
    return this.show(ctx, matchId, this.matches.forfeit(ctx, matchId, ctx.userId));
  }

  @Draws(matchPanel)
  async draw(ctx: GuildContext, matchId: string): Promise<Message> {
    try {
      return await matchView(await this.store.find(ctx, matchId));
    } catch (error) {
      // One of the two has had their data erased.
      if (isRefusal(error, notFound)) return warning('This match is over');
      throw error;
    }
  }

  /** A press redraws the message by its own reply, which spares the channel's rate limit. */
  private async show(ctx: MemberContext, matchId: string, change: Promise<Match>): Promise<Reply> {
    try {
      const match = await change;
      return update(await GUILD_LIMITS.pictures.run(ctx.guildId, () => matchView(match)));
    } catch (error) {
      // The message may have missed an update, as after a crash.
      if (isRefusal(error, matchMovedOn)) await this.panels.refresh(ctx, matchPanel, matchId);
      throw error;
    }
  }

  private async nextStep(ctx: MemberContext, game?: GameId, opponentId?: string): Promise<Message> {
    if (!game) return gamePicker(opponentId);
    if (!opponentId) return opponentPicker(game);
    const { userId: challengerId, channelId } = ctx;
    await this.matches.challenge(ctx, { game, challengerId, opponentId, channelId });
    return success(
      'Challenge made',
      `${userMention(opponentId)} is asked to play ${TITLES[game]}.`,
    );
  }
}
