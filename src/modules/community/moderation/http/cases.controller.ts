import { Body, Controller, Get, Param, Patch, Post, Query } from '@nestjs/common';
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
  text,
} from '../../../../platform/index.js';
import { CASE_STATUSES, CASE_TYPES } from '../cases/case.entities.js';
import { CasesService } from '../cases/cases.service.js';
import { caseSchema, presentCase } from '../cases/case.schemas.js';
import { MAX_REASON } from '../limits.js';
import { MemberRecordsService } from '../members/member-records.service.js';
import { caseNotActive } from '../moderation.errors.js';
import { CaseEndingsService } from '../sanctions/case-endings.service.js';
import { ON_A_MEMBER, ON_DISCORD, WRITE } from './refusals.js';

const caseQuery = pageQuery.extend({
  user_id: id.optional(),
  type: z.enum(CASE_TYPES).optional(),
  status: z.enum(CASE_STATUSES).optional(),
});
const reasonBody = z.strictObject({ reason: text(MAX_REASON) });
const withdrawalBody = z.strictObject({
  types: z.array(z.enum(CASE_TYPES)).min(1).max(CASE_TYPES.length),
  user_id: id.optional(),
});
const withdrawalSchema = z
  .object({
    withdrawn: z.array(caseSchema),
    refused: z.array(z.object({ id, code: z.string(), detail: z.string() })),
    remaining: z
      .int()
      .meta({ description: 'Matching cases that were not tried. Ask again for them.' }),
  })
  .meta({ id: 'CaseWithdrawal' });

@Controller(`${GUILD}/moderation`)
export class CasesController {
  constructor(
    private readonly cases: CasesService,
    private readonly records: MemberRecordsService,
    private readonly endings: CaseEndingsService,
  ) {}

  @Get('cases')
  @Operation({
    id: 'listCases',
    summary: 'List moderation cases, newest first',
    access: 'read',
    evenWhenOff: true,
    reply: listOf('ModerationCase', caseSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: caseQuery }) query: z.infer<typeof caseQuery>) {
    const filter = {
      userId: query.user_id,
      types: query.type && [query.type],
      status: query.status,
    };
    return pageById(query, (slice) => this.cases.list(ctx, filter, slice), presentCase);
  }

  @Get('cases/:case_id')
  @Operation({
    id: 'getCase',
    summary: 'Read a moderation case',
    access: 'read',
    evenWhenOff: true,
    reply: caseSchema,
    refusals: [notFound],
  })
  async get(@Ctx() ctx: GuildContext, @Param('case_id', { schema: id }) caseId: string) {
    return presentCase(await this.cases.get(ctx, caseId));
  }

  @Patch('cases/:case_id')
  @Operation({
    id: 'updateCase',
    summary: "Change a case's reason",
    access: 'write',
    reply: caseSchema,
    refusals: ON_A_MEMBER,
  })
  async update(
    @Ctx() ctx: GuildContext,
    @Param('case_id', { schema: id }) caseId: string,
    @Body({ schema: reasonBody }) body: z.infer<typeof reasonBody>,
  ) {
    return presentCase(await this.records.setReason(ctx, caseId, body.reason));
  }

  @Post('cases/:case_id/withdrawal')
  @Operation({
    ...WRITE,
    id: 'withdrawCase',
    summary: 'Withdraw a case, and lift its ban or mute',
    reply: caseSchema,
    refusals: [...ON_A_MEMBER, ...ON_DISCORD, caseNotActive],
  })
  async withdraw(
    @Ctx() ctx: GuildContext,
    @Param('case_id', { schema: id }) caseId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return presentCase(await this.endings.withdraw(ctx, caseId));
  }

  @Post('withdrawals')
  @Operation({
    ...WRITE,
    id: 'withdrawCases',
    summary: 'Withdraw up to 50 active cases of some types',
    reply: withdrawalSchema,
  })
  async withdrawAll(
    @Ctx() ctx: GuildContext,
    @Body({ schema: withdrawalBody }) body: z.infer<typeof withdrawalBody>,
  ) {
    const { withdrawn, refused, remaining } = await this.endings.withdrawAll(ctx, {
      types: body.types,
      userId: body.user_id,
    });
    return { withdrawn: withdrawn.map(presentCase), refused: [...refused], remaining };
  }
}
