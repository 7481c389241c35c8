import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  emptyBody,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  pageQuery,
  type PageQuery,
  text,
  timestamp,
} from '../../../../platform/index.js';
import { alreadyReversed, balanceLimit, notReversible } from '../../../core/ledger/index.js';
import { AutoResetsService } from '../auto-resets.service.js';
import { presentReset, resetSchema } from './resets.schemas.js';
import { MAX_RESET_REASON, ResetsService } from '../resets.service.js';

const resetBody = z.strictObject({
  confirm: z.literal(true, 'must be true: this empties every wallet'),
  reason: text(MAX_RESET_REASON).optional(),
});

const scheduleSchema = z
  .object({
    enabled: z.boolean(),
    interval_months: z.int(),
    last_reset_at: timestamp.nullable(),
    next_reset_at: timestamp.nullable(),
  })
  .meta({ id: 'ResetSchedule' });

@Controller(`${GUILD}/economy`)
export class ResetsController {
  constructor(
    private readonly resets: ResetsService,
    private readonly autoResets: AutoResetsService,
  ) {}

  @Post('resets')
  @Operation({
    id: 'resetPoints',
    summary: 'Empty every wallet',
    limit: GUILD_LIMITS.bulkChanges,
    description: 'Open duels are called off first. Open raffles keep their pots.',
    access: 'write',
    status: 201,
    reply: resetSchema,
    refusals: [balanceLimit],
  })
  async reset(
    @Ctx() ctx: GuildContext,
    @Body({ schema: resetBody }) body: z.infer<typeof resetBody>,
  ) {
    return presentReset(await this.resets.reset(ctx, body.reason));
  }

  @Get('resets')
  @Operation({
    id: 'listResets',
    summary: 'List resets, newest first',
    access: 'read',
    reply: listOf('PointsReset', resetSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(query, (slice) => this.resets.list(ctx, slice), presentReset);
  }

  @Post('resets/:reset_id/reversal')
  @Operation({
    id: 'reverseReset',
    summary: 'Give back what a reset took',
    limit: GUILD_LIMITS.bulkChanges,
    access: 'write',
    reply: resetSchema,
    refusals: [notFound, alreadyReversed, notReversible, balanceLimit],
  })
  async reverse(
    @Ctx() ctx: GuildContext,
    @Param('reset_id', { schema: id }) resetId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return presentReset(await this.resets.reverse(ctx, resetId));
  }

  @Get('reset-schedule')
  @Operation({
    id: 'getResetSchedule',
    summary: 'Read when the last reset was and the next is',
    description: 'Change it in the settings of the module `economy`.',
    access: 'read',
    reply: scheduleSchema,
  })
  async schedule(@Ctx() ctx: GuildContext) {
    const { intervalMonths, lastAt, nextAt } = await this.autoResets.schedule(ctx);
    return {
      enabled: nextAt !== null,
      interval_months: intervalMonths,
      last_reset_at: lastAt?.toISOString() ?? null,
      next_reset_at: nextAt?.toISOString() ?? null,
    };
  }
}
