import { Controller, Get, Query, StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import { Ctx, GUILD, GUILD_LIMITS, type GuildContext, Operation } from '../../../platform/index.js';
import { drawChart } from './chart.js';
import { DAY_RANGE, DEFAULT_DAYS, StatsService } from './stats.service.js';

const statsQuery = z.object({
  days: z.coerce
    .number()
    .int()
    .min(DAY_RANGE.min)
    .max(DAY_RANGE.max)
    .default(DEFAULT_DAYS)
    .meta({ description: 'How many days, up to today.' }),
});

const counts = { members: z.int().nullable(), online: z.int().nullable() };
const day = z
  .object({ day: z.iso.date(), messages: z.int(), joins: z.int(), leaves: z.int(), ...counts })
  .meta({
    id: 'DailyStats',
    description:
      "`members` is the day's last count and `online` its highest. Both may be approximate.",
  });
const report = z.object({ ...counts, days: z.array(day) }).meta({ id: 'Stats' });

@Controller(`${GUILD}/stats`)
export class StatsController {
  constructor(private readonly stats: StatsService) {}

  @Get()
  @Operation({
    id: 'getStats',
    summary: 'Read members, joins, leaves and messages by day',
    access: 'read',
    reply: report,
  })
  async get(
    @Ctx() ctx: GuildContext,
    @Query({ schema: statsQuery }) query: z.infer<typeof statsQuery>,
  ) {
    const { now, days } = await this.stats.report(ctx, query.days);
    return { members: now?.members ?? null, online: now?.online ?? null, days: [...days] };
  }

  @Get('chart')
  @Operation({
    id: 'getStatsChart',
    summary: 'Draw the statistics as a PNG',
    limit: GUILD_LIMITS.pictures,
    access: 'read',
    produces: 'image/png',
  })
  async chart(
    @Ctx() ctx: GuildContext,
    @Query({ schema: statsQuery }) query: z.infer<typeof statsQuery>,
  ) {
    return new StreamableFile(await drawChart((await this.stats.report(ctx, query.days)).days), {
      type: 'image/png',
    });
  }
}
