import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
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
} from '../../../../platform/index.js';
import { TimeoutsService } from '../timeouts.service.js';
import { presentVote, voteSchema } from './timeout-votes.schemas.js';
import { notInTimeout } from '../timeout-votes.feature.js';

@Controller(`${GUILD}/timeout-votes`)
export class TimeoutVotesController {
  constructor(private readonly timeouts: TimeoutsService) {}

  @Get()
  @Operation({
    id: 'listTimeoutVotes',
    summary: 'List the timeout votes of the last 30 days, newest first',
    access: 'read',
    evenWhenOff: true,
    reply: listOf('TimeoutVote', voteSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(query, (slice) => this.timeouts.list(ctx, slice), presentVote);
  }

  @Post(':vote_id/lifting')
  @Operation({
    id: 'liftTimeoutVote',
    summary: 'Stop a vote, or end its timeout',
    access: 'write',
    reply: voteSchema,
    refusals: [notFound, notInTimeout],
  })
  async lift(
    @Ctx() ctx: GuildContext,
    @Param('vote_id', { schema: id }) voteId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return presentVote(await this.timeouts.lift(ctx, voteId));
  }
}
