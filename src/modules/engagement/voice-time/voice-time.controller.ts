import { Controller, Get, Param, Query, StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  id,
  listOf,
  Operation,
  pageByPosition,
  pageQuery,
  timestamp,
} from '../../../platform/index.js';
import { type Filter, seconds, type Times, VoiceTimeService } from './voice-time.service.js';

const whole = (min: number, max: number, description: string) =>
  z.coerce.number().int().min(min).max(max).optional().meta({ description });

const scopeQuery = z.object({
  channel_id: id.optional(),
  period: z
    .enum(['today', 'yesterday', 'week', 'month', 'all'])
    .optional()
    .meta({ description: 'Today, unless this or a date is given.' }),
  year: whole(2015, 2100, "In the server's time zone. Alone, it is the whole year."),
  month: whole(1, 12, 'Without a day, it is the whole month.'),
  day: whole(1, 31, 'The day of the month.'),
  start_hour: whole(0, 23, 'The first hour of that day.'),
  end_hour: whole(0, 23, 'The last hour of that day.'),
});
const rankingQuery = scopeQuery.extend({
  metric: z.enum(['voice', 'stream']).default('voice'),
  present: z
    .enum(['true', 'false'])
    .optional()
    .meta({ description: 'Only those who are in voice now.' }),
});
const boardQuery = rankingQuery.extend(pageQuery.shape);

const timeFields = { user_id: id, voice_seconds: z.int(), stream_seconds: z.int() };
const memberTime = z
  .object({ ...timeFields, from: timestamp, to: timestamp })
  .meta({ id: 'MemberVoiceTime' });
const placeList = listOf(
  'VoicePlace',
  z.object({
    rank: z.int(),
    ...timeFields,
    username: z.string().nullable(),
    display_name: z.string().nullable(),
  }),
);

function presentTimes(userId: string, { voiceMs, streamMs }: Times) {
  return { user_id: userId, voice_seconds: seconds(voiceMs), stream_seconds: seconds(streamMs) };
}

@Controller(`${GUILD}/voice`)
export class VoiceTimeController {
  constructor(private readonly voice: VoiceTimeService) {}

  @Get('members/:user_id')
  @Operation({
    id: 'getMemberVoiceTime',
    summary: "Read a member's voice and stream time",
    access: 'read',
    reply: memberTime,
  })
  async member(
    @Ctx() ctx: GuildContext,
    @Param('user_id', { schema: id }) userId: string,
    @Query({ schema: scopeQuery }) query: z.infer<typeof scopeQuery>,
  ) {
    const filter = await this.filterOf(ctx, query);
    return {
      ...presentTimes(userId, await this.voice.timesOf(ctx, userId, filter)),
      from: filter.from.toISOString(),
      to: filter.to.toISOString(),
    };
  }

  @Get('leaderboard')
  @Operation({
    id: 'listVoiceLeaderboard',
    summary: 'Rank members by voice or stream time',
    access: 'read',
    reply: placeList,
  })
  async board(
    @Ctx() ctx: GuildContext,
    @Query({ schema: boardQuery }) query: z.infer<typeof boardQuery>,
  ) {
    const filter = await this.filterOf(ctx, query);
    return pageByPosition(
      query,
      (slice) => this.voice.board(ctx, query.metric, filter, slice),
      (place) => ({
        rank: place.rank,
        ...presentTimes(place.userId, place),
        username: place.username,
        display_name: place.displayName,
      }),
    );
  }

  @Get('export')
  @Operation({
    id: 'exportVoiceLeaderboard',
    summary: 'Export the first 50,000 places as CSV',
    limit: GUILD_LIMITS.exports,
    access: 'read',
    produces: 'text/csv',
  })
  async export(
    @Ctx() ctx: GuildContext,
    @Query({ schema: rankingQuery }) query: z.infer<typeof rankingQuery>,
  ) {
    const { csv } = await this.voice.export(ctx, query.metric, await this.filterOf(ctx, query));
    return new StreamableFile(csv, {
      type: 'text/csv; charset=utf-8',
      disposition: 'attachment; filename="voice-time.csv"',
    });
  }

  private async filterOf(
    ctx: GuildContext,
    query: z.infer<typeof scopeQuery> & { present?: string | undefined },
  ): Promise<Filter> {
    return {
      ...(await this.voice.period(ctx, query)),
      channelId: query.channel_id,
      isPresentOnly: query.present === 'true',
    };
  }
}
