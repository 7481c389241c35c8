import { Body, Controller, Post } from '@nestjs/common';
import type { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  moduleDisabled,
  Operation,
} from '../../../../platform/index.js';
import {
  batchBody,
  batchResultSchema,
  type Report,
  reportSchema,
  resultSchema,
} from './reported-activity.schemas.js';
import { ReportedActivityService } from '../reported-activity.service.js';

const reporting = { access: 'write', refusals: [moduleDisabled] } as const;

@Controller(`${GUILD}/activity`)
export class ReportedActivityController {
  constructor(private readonly activity: ReportedActivityService) {}

  @Post('events')
  @Operation({
    id: 'reportActivity',
    summary: 'Report something that a member did',
    ...reporting,
    reply: resultSchema,
  })
  async one(@Ctx() ctx: GuildContext, @Body({ schema: reportSchema }) report: Report) {
    const [result] = await this.activity.report(ctx, [report]);
    if (!result) throw new Error('A report has no result.');
    return result;
  }

  @Post('batches')
  @Operation({
    id: 'reportActivityBatch',
    summary: 'Report up to 100 events at once',
    ...reporting,
    reply: batchResultSchema,
  })
  async batch(
    @Ctx() ctx: GuildContext,
    @Body({ schema: batchBody }) { events }: z.infer<typeof batchBody>,
  ) {
    return { results: await this.activity.report(ctx, events) };
  }
}
