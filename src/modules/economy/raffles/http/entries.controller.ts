import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageByPosition,
  pageQuery,
  type PageQuery,
} from '../../../../platform/index.js';
import { insufficientFunds } from '../../../core/ledger/index.js';
import { RaffleEntriesService } from '../raffle-entries.service.js';
import {
  alreadyEntered,
  followRequired,
  followsUnavailable,
  notDrawn,
  raffleClosed,
} from '../raffles.errors.js';
import { expectedPrice, priceChanged } from '../../purchases/index.js';
import { PARTICIPANT_REFUSALS } from '../../../core/voltage-bans/index.js';
import { ParticipantsService, roleRequired } from '../../../core/guilds/index.js';
import { entrySchema, presentEntry, proofSchema } from './raffles.schemas.js';

const entryBody = z.strictObject({ user_id: id, expected_price: expectedPrice });

@Controller(`${GUILD}/raffles/:raffle_id`)
export class EntriesController {
  constructor(
    private readonly entries: RaffleEntriesService,
    private readonly participants: ParticipantsService,
  ) {}

  @Post('entries')
  @Operation({
    id: 'enterRaffle',
    summary: 'Enter a member in a raffle',
    description: 'A `follow_required` refusal has a `link_url` for that member to open.',
    access: 'write',
    status: 201,
    reply: entrySchema,
    refusals: [
      ...PARTICIPANT_REFUSALS,
      notFound,
      raffleClosed,
      alreadyEntered,
      roleRequired,
      followRequired,
      followsUnavailable,
      priceChanged,
      insufficientFunds,
    ],
  })
  async enter(
    @Ctx() ctx: GuildContext,
    @Param('raffle_id', { schema: id }) raffleId: string,
    @Body({ schema: entryBody }) body: z.infer<typeof entryBody>,
  ) {
    const who = await this.participants.find(ctx, body.user_id);
    return presentEntry(await this.entries.enter(ctx, raffleId, who, body.expected_price));
  }

  @Get('entries')
  @Operation({
    id: 'listRaffleEntries',
    summary: "List a raffle's entries, most tickets first",
    access: 'read',
    reply: listOf('RaffleEntry', entrySchema),
    refusals: [notFound],
  })
  list(
    @Ctx() ctx: GuildContext,
    @Param('raffle_id', { schema: id }) raffleId: string,
    @Query({ schema: pageQuery }) query: PageQuery,
  ) {
    return pageByPosition(query, (slice) => this.entries.list(ctx, raffleId, slice), presentEntry);
  }

  @Get('entries/:user_id')
  @Operation({
    id: 'getRaffleEntry',
    summary: "Read a member's entry",
    access: 'read',
    reply: entrySchema,
    refusals: [notFound],
  })
  async find(
    @Ctx() ctx: GuildContext,
    @Param('raffle_id', { schema: id }) raffleId: string,
    @Param('user_id', { schema: id }) userId: string,
  ) {
    const entry = await this.entries.of(ctx, raffleId, userId);
    if (!entry) throw notFound('That member has no entry in this raffle.');
    return presentEntry(entry);
  }

  @Get('draw')
  @Operation({
    id: 'getRaffleDraw',
    summary: 'Read the winners, and all that is needed to check the draw',
    access: 'read',
    reply: proofSchema,
    refusals: [notFound, notDrawn],
  })
  proof(@Ctx() ctx: GuildContext, @Param('raffle_id', { schema: id }) raffleId: string) {
    return this.entries.proof(ctx, raffleId);
  }
}
