import { Body, Controller, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  emptyBody,
  GUILD,
  type GuildContext,
  id,
  listOf,
  MAX_LISTED_ROLES,
  MINUTE,
  namesEachRoleOnce,
  notFound,
  Operation,
  pageById,
  pageQuery,
  pointsAmount,
  text,
} from '../../../../platform/index.js';
import { balanceLimit } from '../../../core/ledger/index.js';
import { RaffleDrawsService } from '../raffle-draws.service.js';
import {
  followList,
  MAX_RAFFLE_DESCRIPTION,
  MAX_RAFFLE_NAME,
  multiplier,
  RAFFLE_LENGTH,
  type RaffleTerms,
  WINNERS,
} from '../raffle-terms.js';
import { RAFFLE_STATUSES } from '../raffles.entities.js';
import { followsUnavailable, raffleClosed } from '../raffles.errors.js';
import { presentRaffle, raffleSchema } from './raffles.schemas.js';
import { RafflesService, tooManyRaffles } from '../raffles.service.js';

const multipliers = z
  .array(z.strictObject({ role_id: id, multiplier }))
  .max(MAX_LISTED_ROLES)
  .transform((list) => list.map(({ role_id, multiplier }) => ({ roleId: role_id, multiplier })))
  .refine(namesEachRoleOnce, 'must name each role once');

const termsBody = z.strictObject({
  name: text(MAX_RAFFLE_NAME),
  description: text(MAX_RAFFLE_DESCRIPTION).nullish(),
  cost: pointsAmount,
  winner_count: z.int().min(WINNERS.min).max(WINNERS.max),
  duration_minutes: z
    .int()
    .min(RAFFLE_LENGTH.min / MINUTE)
    .max(RAFFLE_LENGTH.max / MINUTE)
    .meta({ description: 'From now.' }),
  required_role_id: id.nullish(),
  role_multipliers: multipliers.optional(),
  required_follows: followList
    .optional()
    .meta({ description: 'X usernames, without the @. Needs the Pro tier.' }),
});
const createBody = termsBody.extend({
  channel_id: id.optional().meta({ description: 'Where to post its panel and its winners.' }),
});
const editBody = termsBody.partial();
const raffleQuery = pageQuery.extend({ status: z.enum(RAFFLE_STATUSES).optional() });

function changesOf(body: z.infer<typeof editBody>): Partial<RaffleTerms> {
  return {
    name: body.name,
    description: body.description,
    cost: body.cost,
    winnerCount: body.winner_count,
    durationMs: body.duration_minutes && body.duration_minutes * MINUTE,
    requiredRoleId: body.required_role_id,
    multipliers: body.role_multipliers,
    requiredFollows: body.required_follows,
  };
}

const closing = {
  access: 'write',
  reply: raffleSchema,
  refusals: [notFound, raffleClosed, balanceLimit],
} as const;

@Controller(`${GUILD}/raffles`)
export class RafflesController {
  constructor(
    private readonly raffles: RafflesService,
    private readonly raffleDraws: RaffleDrawsService,
  ) {}

  @Post()
  @Operation({
    id: 'createRaffle',
    summary: 'Start a raffle',
    access: 'write',
    status: 201,
    reply: raffleSchema,
    refusals: [followsUnavailable, tooManyRaffles],
  })
  async create(
    @Ctx() ctx: GuildContext,
    @Body({ schema: createBody }) body: z.infer<typeof createBody>,
  ) {
    const { name, cost, winner_count: winnerCount, duration_minutes: minutes } = body;
    const terms = { ...changesOf(body), name, cost, winnerCount, durationMs: minutes * MINUTE };
    return presentRaffle(await this.raffles.create(ctx, terms, body.channel_id));
  }

  @Get()
  @Operation({
    id: 'listRaffles',
    summary: 'List raffles, newest first',
    access: 'read',
    reply: listOf('Raffle', raffleSchema),
  })
  list(
    @Ctx() ctx: GuildContext,
    @Query({ schema: raffleQuery }) query: z.infer<typeof raffleQuery>,
  ) {
    return pageById(query, (slice) => this.raffles.list(ctx, slice, query), presentRaffle);
  }

  @Get(':raffle_id')
  @Operation({
    id: 'getRaffle',
    summary: 'Read a raffle',
    access: 'read',
    reply: raffleSchema,
    refusals: [notFound],
  })
  async find(@Ctx() ctx: GuildContext, @Param('raffle_id', { schema: id }) raffleId: string) {
    return presentRaffle(await this.raffles.find(ctx, raffleId));
  }

  @Patch(':raffle_id')
  @Operation({
    id: 'updateRaffle',
    summary: 'Change an active raffle',
    access: 'write',
    reply: raffleSchema,
    refusals: [notFound, raffleClosed, followsUnavailable],
  })
  async edit(
    @Ctx() ctx: GuildContext,
    @Param('raffle_id', { schema: id }) raffleId: string,
    @Body({ schema: editBody }) body: z.infer<typeof editBody>,
  ) {
    return presentRaffle(await this.raffles.edit(ctx, raffleId, changesOf(body)));
  }

  @Post(':raffle_id/draw')
  @Operation({ id: 'endRaffle', summary: 'Draw a raffle now', ownTransactions: true, ...closing })
  async end(
    @Ctx() ctx: GuildContext,
    @Param('raffle_id', { schema: id }) raffleId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return presentRaffle(await this.raffleDraws.end(ctx, raffleId));
  }

  @Post(':raffle_id/cancellation')
  @Operation({ id: 'cancelRaffle', summary: 'Cancel a raffle and refund everyone', ...closing })
  async cancel(
    @Ctx() ctx: GuildContext,
    @Param('raffle_id', { schema: id }) raffleId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return presentRaffle(await this.raffleDraws.cancel(ctx, raffleId));
  }
}
