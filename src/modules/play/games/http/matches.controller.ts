import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  emptyBody,
  GUILD,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  pageQuery,
  PanelsService,
  text,
} from '../../../../platform/index.js';
import { notAMember, notAPerson, ParticipantsService } from '../../../core/guilds/index.js';
import { type Match, MATCH_STATUSES } from '../games.entities.js';
import {
  alreadyPlaying,
  illegalMove,
  matchMovedOn,
  notAPlayer,
  outOfTurn,
} from '../games.errors.js';
import { matchPanel } from '../games.feature.js';
import { gameId } from '../game-list.js';
import { matchSchema, presentMatch } from './games.schemas.js';
import { MatchStore } from '../match.store.js';
import { MatchesService } from '../matches.service.js';

const challengeBody = z.strictObject({
  game: gameId,
  challenger_id: id,
  opponent_id: id,
  channel_id: id.optional().meta({ description: 'Where to post the match.' }),
});
const playerBody = z.strictObject({ user_id: id });
const moveBody = playerBody.extend({
  turn: z.int().min(0).max(1000).meta({ description: "The match's `turn`, as you last read it." }),
  move: text(20).meta({ description: "One of the match's `moves`." }),
});
const matchQuery = pageQuery.extend({
  game: gameId.optional(),
  status: z.enum(MATCH_STATUSES).optional(),
  user_id: id.optional(),
});

const AS_PLAYER = [notFound, notAPlayer, matchMovedOn];
const MatchId = () => Param('match_id', { schema: id });

@Controller(`${GUILD}/game-matches`)
export class MatchesController {
  constructor(
    private readonly matches: MatchesService,
    private readonly store: MatchStore,
    private readonly participants: ParticipantsService,
    private readonly panels: PanelsService,
  ) {}

  @Post()
  @Operation({
    id: 'createGameMatch',
    summary: 'Challenge a member to a game, for another member',
    access: 'write',
    status: 201,
    reply: matchSchema,
    refusals: [notAPerson, notAMember, notAPlayer, alreadyPlaying],
  })
  async challenge(
    @Ctx() ctx: GuildContext,
    @Body({ schema: challengeBody }) body: z.infer<typeof challengeBody>,
  ) {
    const {
      game,
      challenger_id: challengerId,
      opponent_id: opponentId,
      channel_id: channelId,
    } = body;
    await this.participants.find(ctx, challengerId);
    await this.participants.find(ctx, opponentId);
    return presentMatch(
      await this.matches.challenge(ctx, { game, challengerId, opponentId, channelId }),
    );
  }

  @Get()
  @Operation({
    id: 'listGameMatches',
    summary: 'List the matches of the last 90 days, newest first',
    access: 'read',
    reply: listOf('GameMatch', matchSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: matchQuery }) query: z.infer<typeof matchQuery>) {
    const filter = { game: query.game, status: query.status, userId: query.user_id };
    return pageById(query, (slice) => this.store.list(ctx, filter, slice), presentMatch);
  }

  @Get(':match_id')
  @Operation({
    id: 'getGameMatch',
    summary: 'Read a match',
    access: 'read',
    reply: matchSchema,
    refusals: [notFound],
  })
  async find(@Ctx() ctx: GuildContext, @MatchId() matchId: string) {
    return presentMatch(await this.store.find(ctx, matchId));
  }

  @Post(':match_id/acceptance')
  @Operation({
    id: 'acceptGameMatch',
    summary: 'Accept a challenge for its opponent',
    ownTransactions: true,
    access: 'write',
    reply: matchSchema,
    refusals: [...AS_PLAYER, alreadyPlaying],
  })
  async accept(
    @Ctx() ctx: GuildContext,
    @MatchId() matchId: string,
    @Body({ schema: playerBody }) body: z.infer<typeof playerBody>,
  ) {
    return this.shown(ctx, await this.matches.accept(ctx, matchId, body.user_id));
  }

  @Post(':match_id/moves')
  @Operation({
    id: 'makeGameMove',
    summary: 'Move for the member whose turn it is',
    ownTransactions: true,
    access: 'write',
    reply: matchSchema,
    refusals: [...AS_PLAYER, outOfTurn, illegalMove],
  })
  async move(
    @Ctx() ctx: GuildContext,
    @MatchId() matchId: string,
    @Body({ schema: moveBody }) body: z.infer<typeof moveBody>,
  ) {
    const { user_id: userId, turn, move } = body;
    return this.shown(ctx, await this.matches.move(ctx, matchId, { userId, turn, move }));
  }

  @Post(':match_id/forfeit')
  @Operation({
    id: 'forfeitGameMatch',
    summary: 'Give up a match for one of its players',
    access: 'write',
    reply: matchSchema,
    refusals: AS_PLAYER,
  })
  async forfeit(
    @Ctx() ctx: GuildContext,
    @MatchId() matchId: string,
    @Body({ schema: playerBody }) body: z.infer<typeof playerBody>,
  ) {
    return presentMatch(await this.matches.forfeit(ctx, matchId, body.user_id));
  }

  @Post(':match_id/cancellation')
  @Operation({
    id: 'cancelGameMatch',
    summary: 'Call off a challenge or a match, with no result',
    access: 'write',
    reply: matchSchema,
    refusals: [notFound, matchMovedOn],
  })
  async cancel(
    @Ctx() ctx: GuildContext,
    @MatchId() matchId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return presentMatch(await this.matches.cancel(ctx, matchId));
  }

  private async shown(ctx: GuildContext, match: Match) {
    await this.panels.refresh(ctx, matchPanel, match.id);
    return presentMatch(match);
  }
}
