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
  type PageQuery,
  text,
} from '../../../../platform/index.js';
import { notAMember, notAPerson, ParticipantsService } from '../../../core/guilds/index.js';
import { MAX_BANS } from '../plan.js';
import { VETO_KINDS } from '../map-bans.entities.js';
import { presentVeto, vetoSchema } from './map-bans.schemas.js';
import { poolSchema } from '../map-bans.feature.js';
import { notTheCaptain, MapBansService, vetoMovedOn } from '../map-bans.service.js';

const openingBody = z.strictObject({
  kind: z.enum(VETO_KINDS),
  first_captain_id: id,
  second_captain_id: id,
  best_of: z.literal([1, 3, 5]).optional().meta({ description: 'For maps. 1 unless given.' }),
  bans: z
    .int()
    .min(0)
    .max(MAX_BANS)
    .optional()
    .meta({ description: 'For agents: how many each captain bans.' }),
  pool: poolSchema
    .optional()
    .meta({ description: "In place of the server's pool. A draft of players needs it." }),
  channel_id: id.optional().meta({ description: 'Where to post it.' }),
});
const choiceBody = z.strictObject({
  user_id: id,
  turn: z.int().min(0).max(100).meta({ description: 'From `next.turn`.' }),
  choice: text(40).meta({ description: 'One of `next.options`.' }),
});

const VetoId = () => Param('veto_id', { schema: id });

@Controller(`${GUILD}/vetoes`)
export class MapBansController {
  constructor(
    private readonly mapBans: MapBansService,
    private readonly participants: ParticipantsService,
  ) {}

  @Post()
  @Operation({
    id: 'createVeto',
    summary: 'Start a map ban or a draft',
    access: 'write',
    status: 201,
    reply: vetoSchema,
    refusals: [notAPerson, notAMember],
  })
  async start(
    @Ctx() ctx: GuildContext,
    @Body({ schema: openingBody }) body: z.infer<typeof openingBody>,
  ) {
    const veto = await this.mapBans.start(ctx, {
      kind: body.kind,
      firstCaptainId: (await this.participants.find(ctx, body.first_captain_id)).userId,
      secondCaptainId: (await this.participants.find(ctx, body.second_captain_id)).userId,
      bestOf: body.best_of,
      bans: body.bans,
      pool: body.pool,
      channelId: body.channel_id,
    });
    return presentVeto(veto);
  }

  @Get()
  @Operation({
    id: 'listVetoes',
    summary: 'List the map bans and drafts of the last 30 days, newest first',
    access: 'read',
    reply: listOf('Veto', vetoSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(query, (slice) => this.mapBans.list(ctx, slice), presentVeto);
  }

  @Get(':veto_id')
  @Operation({
    id: 'getVeto',
    summary: 'Read a map ban or a draft',
    access: 'read',
    reply: vetoSchema,
    refusals: [notFound],
  })
  async find(@Ctx() ctx: GuildContext, @VetoId() vetoId: string) {
    return presentVeto(await this.mapBans.find(ctx, vetoId));
  }

  @Post(':veto_id/choices')
  @Operation({
    id: 'makeVetoChoice',
    summary: 'Ban, pick or choose a side for the captain whose turn it is',
    access: 'write',
    reply: vetoSchema,
    refusals: [notFound, notTheCaptain, vetoMovedOn],
  })
  async choose(
    @Ctx() ctx: GuildContext,
    @VetoId() vetoId: string,
    @Body({ schema: choiceBody }) body: z.infer<typeof choiceBody>,
  ) {
    const { user_id: userId, turn, choice } = body;
    return presentVeto(await this.mapBans.choose(ctx, vetoId, { userId, turn, choice }));
  }

  @Post(':veto_id/cancellation')
  @Operation({
    id: 'cancelVeto',
    summary: 'Call off a map ban or a draft',
    access: 'write',
    reply: vetoSchema,
    refusals: [notFound, vetoMovedOn],
  })
  async cancel(
    @Ctx() ctx: GuildContext,
    @VetoId() vetoId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return presentVeto(await this.mapBans.cancel(ctx, vetoId));
  }
}
