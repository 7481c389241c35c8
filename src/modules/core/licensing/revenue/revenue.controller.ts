import { Controller, Get, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  type DayRangeQuery,
  dayRangeQuery,
  listOf,
  Operation,
  type SystemContext,
} from '../../../../platform/index.js';
import { RevenueService } from './revenue.service.js';

const count = (description: string) => z.int().meta({ description });

const revenueDay = z.object({
  day: z.iso.date(),
  subscriptions: count("Paying seats at the day's end, at every store. Grants are left out."),
  trials: count("Seats on trial at the day's end."),
  subscriptions_started: count('Seats that began to pay, or to pay again.'),
  subscriptions_ended: count('Paying seats that ended or were suspended: the churn.'),
  trials_started: z.int(),
  trials_converted: count('Trials that became paying seats.'),
  revenue: z
    .array(
      z.object({
        currency: z.string(),
        paid: z.number(),
        returned: z
          .number()
          .meta({ description: 'What has since been refunded of it, or lost in disputes.' }),
      }),
    )
    .meta({ description: 'Paid through Stripe, before tax, in whole units such as dollars.' }),
});

@Controller('v1/billing/revenue')
export class RevenueController {
  constructor(private readonly revenue: RevenueService) {}

  @Get()
  @Operation({
    id: 'listRevenueDays',
    summary: 'List revenue, subscriptions, trials and churn by day',
    access: 'operator',
    reply: listOf('RevenueDay', revenueDay),
  })
  async list(@Ctx() ctx: SystemContext, @Query({ schema: dayRangeQuery }) query: DayRangeQuery) {
    return { data: await this.revenue.byDay(ctx, query), next_cursor: null };
  }
}
