import { Controller, Get, Param, Query } from '@nestjs/common';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  listOf,
  Operation,
  pageByPosition,
  pageQuery,
  type PageQuery,
} from '../../../../platform/index.js';
import { type GameId, gameId } from '../game-list.js';
import { presentProfile, profileSchema } from './games.schemas.js';
import { GameRecordsService } from '../game-records.service.js';

@Controller(`${GUILD}/games/:game`)
export class RecordsController {
  constructor(private readonly records: GameRecordsService) {}

  @Get('leaderboard')
  @Operation({
    id: 'getGameLeaderboard',
    summary: 'Rank the players of a game',
    description: 'Russian Roulette and Dice Duel rank by wins, and the others by rating.',
    access: 'read',
    reply: listOf('GameProfile', profileSchema),
  })
  board(
    @Ctx() ctx: GuildContext,
    @Param('game', { schema: gameId }) game: GameId,
    @Query({ schema: pageQuery }) query: PageQuery,
  ) {
    return pageByPosition(query, (slice) => this.records.board(ctx, game, slice), presentProfile);
  }

  @Get('profiles/:user_id')
  @Operation({
    id: 'getGameProfile',
    summary: "Read a member's record in a game",
    access: 'read',
    reply: profileSchema,
  })
  async profile(
    @Ctx() ctx: GuildContext,
    @Param('game', { schema: gameId }) game: GameId,
    @Param('user_id', { schema: id }) userId: string,
  ) {
    return presentProfile(await this.records.profile(ctx, game, userId));
  }
}
