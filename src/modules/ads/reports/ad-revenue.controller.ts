import { Controller, Get, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  type DayRangeQuery,
  dayRangeQuery,
  listOf,
  Operation,
  type SystemContext,
} from '../../../platform/index.js';
import { AdReportsService } from './ad-reports.service.js';

const adRevenueDay = z.object({
  day: z.iso.date(),
  spent_micros: z
    .int()
    .meta({ description: 'What advertisers were charged, gifts of credit too.' }),
  kept_micros: z.int().meta({ description: "That, less the publishers' share." }),
});

@Controller('v1/ads/revenue')
export class AdRevenueController {
  constructor(private readonly reports: AdReportsService) {}

  @Get()
  @Operation({
    id: 'listAdRevenueDays',
    summary: "List the ad network's revenue by day",
    access: 'operator',
    reply: listOf('AdRevenueDay', adRevenueDay),
  })
  async list(@Ctx() ctx: SystemContext, @Query({ schema: dayRangeQuery }) query: DayRangeQuery) {
    return { data: await this.reports.revenue(ctx, query), next_cursor: null };
  }
}
