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
  pageByPosition,
  pageQuery,
  type PageQuery,
  pointsAmount,
} from '../../../../platform/index.js';
import { balanceLimit, insufficientFunds } from '../../../core/ledger/index.js';
import { DUEL_STATUSES } from '../duels.entities.js';
import { PARTICIPANT_REFUSALS } from '../../../core/voltage-bans/index.js';
import { ParticipantsService } from '../../../core/guilds/index.js';
import { duelSchema, presentDuel } from './duels.schemas.js';
import {
  alreadyChallenging,
  duelClosed,
  DuelsService,
  notTheOpponent,
  stakeTooHigh,
} from '../duels.service.js';
import { StreaksService } from '../streaks.service.js';

const challengeBody = z.strictObject({
  challenger_id: id,
  opponent_id: id.optional().meta({ description: 'Anyone may accept, unless given.' }),
  stake: pointsAmount,
  channel_id: id.optional().meta({ description: 'Where to post the challenge.' }),
});
const acceptanceBody = z.strictObject({ user_id: id });
const duelQuery = pageQuery.extend({ status: z.enum(DUEL_STATUSES).optional() });

const streakList = listOf(
  'DuelStreak',
  z.object({
    rank: z.int(),
    user_id: id,
    display_name: z.string().nullable(),
    streak: z.int(),
    best_streak: z.int(),
    wins: z.int(),
    losses: z.int(),
  }),
);

@Controller(`${GUILD}/duels`)
export class DuelsController {
  constructor(
    private readonly duels: DuelsService,
    private readonly streaks: StreaksService,
    private readonly participants: ParticipantsService,
  ) {}

  @Post()
  @Operation({
    id: 'createDuel',
    summary: 'Make a challenge for a member',
    access: 'write',
    status: 201,
    reply: duelSchema,
    refusals: [
      ...PARTICIPANT_REFUSALS,
      insufficientFunds,
      alreadyChallenging,
      notTheOpponent,
      stakeTooHigh,
    ],
  })
  async challenge(
    @Ctx() ctx: GuildContext,
    @Body({ schema: challengeBody }) body: z.infer<typeof challengeBody>,
  ) {
    const {
      challenger_id: challengerId,
      opponent_id: opponentId,
      stake,
      channel_id: channelId,
    } = body;
    await this.participants.find(ctx, challengerId);
    if (opponentId) await this.participants.find(ctx, opponentId);
    return presentDuel(
      await this.duels.challenge(ctx, { challengerId, opponentId, stake, channelId }),
    );
  }

  @Get()
  @Operation({
    id: 'listDuels',
    summary: 'List the duels of the last 90 days, newest first',
    access: 'read',
    reply: listOf('Duel', duelSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: duelQuery }) query: z.infer<typeof duelQuery>) {
    return pageById(query, (slice) => this.duels.list(ctx, slice, query.status), presentDuel);
  }

  @Get('streaks')
  @Operation({
    id: 'listDuelStreaks',
    summary: 'Rank members by their wins in a row',
    access: 'read',
    reply: streakList,
  })
  board(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageByPosition(
      query,
      (slice) => this.streaks.board(ctx, slice),
      ({ userId, displayName, bestStreak, ...counts }) => ({
        ...counts,
        user_id: userId,
        display_name: displayName,
        best_streak: bestStreak,
      }),
    );
  }

  @Get(':duel_id')
  @Operation({
    id: 'getDuel',
    summary: 'Read a duel',
    access: 'read',
    reply: duelSchema,
    refusals: [notFound],
  })
  async find(@Ctx() ctx: GuildContext, @Param('duel_id', { schema: id }) duelId: string) {
    return presentDuel(await this.duels.find(ctx, duelId));
  }

  @Post(':duel_id/acceptance')
  @Operation({
    id: 'acceptDuel',
    summary: 'Accept a challenge for a member, which decides it',
    access: 'write',
    reply: duelSchema,
    refusals: [
      ...PARTICIPANT_REFUSALS,
      notFound,
      duelClosed,
      notTheOpponent,
      insufficientFunds,
      balanceLimit,
    ],
  })
  async accept(
    @Ctx() ctx: GuildContext,
    @Param('duel_id', { schema: id }) duelId: string,
    @Body({ schema: acceptanceBody }) body: z.infer<typeof acceptanceBody>,
  ) {
    const { userId } = await this.participants.find(ctx, body.user_id);
    return presentDuel(await this.duels.accept(ctx, duelId, userId));
  }

  @Post(':duel_id/cancellation')
  @Operation({
    id: 'cancelDuel',
    summary: 'Call off a challenge and refund it',
    access: 'write',
    reply: duelSchema,
    refusals: [notFound, duelClosed],
  })
  async cancel(
    @Ctx() ctx: GuildContext,
    @Param('duel_id', { schema: id }) duelId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return presentDuel(await this.duels.cancel(ctx, duelId));
  }
}
