import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  forbidden,
  generalFeature,
  type GuildContext,
  idArray,
  SECOND,
  SettingsService,
  type Slice,
  toCsv,
} from '../../../platform/index.js';
import { type Period, type PeriodChoice, periodOf } from './period.js';
import { MEMBERS, VisibilityService, VOICE_STATES } from '../../core/guilds/index.js';

/** A longer list is cut, so that it stays within Discord's upload limit. */
export const MAX_EXPORT_ROWS = 50_000;

export interface Filter extends Period {
  readonly channelId?: string | undefined;
  /** Only those who are in that channel, or in any, right now. */
  readonly isPresentOnly?: boolean | undefined;
  /** Left out, as are always the channels that the actor cannot see. */
  readonly hiddenIds?: readonly string[];
}

export type Metric = 'voice' | 'stream';

export interface Times {
  readonly voiceMs: number;
  readonly streamMs: number;
}

export interface VoicePlace extends Times {
  readonly rank: number;
  readonly userId: string;
  readonly username: string | null;
  readonly displayName: string | null;
}

export function seconds(milliseconds: number): number {
  return Math.floor(milliseconds / SECOND);
}

/** Every answer is a sum of the same rows, so no two periods can disagree. */
@Injectable()
export class VoiceTimeService {
  constructor(
    private readonly settings: SettingsService,
    private readonly clock: Clock,
    private readonly visibility: VisibilityService,
  ) {}

  async period(ctx: GuildContext, choice: PeriodChoice): Promise<Period> {
    return periodOf(
      choice,
      (await this.settings.get(ctx, generalFeature)).time_zone,
      this.clock.millis(),
    );
  }

  /** A member's own time is whole, also in a channel that they can no longer see. */
  async timesOf(ctx: GuildContext, userId: string, wanted: Filter): Promise<Times> {
    const { db, guildId, actor } = ctx;
    const filter = actor.id === userId ? wanted : await this.inSight(ctx, wanted);
    return db.one(sql<Times>`
      select coalesce(sum(voice_ms), 0)::float8 as voice_ms, coalesce(sum(stream_ms), 0)::float8 as stream_ms
      from voice_time where ${matching(guildId, filter)} and user_id = ${userId}`);
  }

  /** Members who left are not ranked. */
  async board(
    ctx: GuildContext,
    metric: Metric,
    wanted: Filter,
    { limit, offset = 0 }: Slice,
  ): Promise<VoicePlace[]> {
    const { db, guildId } = ctx;
    const filter = await this.inSight(ctx, wanted);
    const rows = await db.rows(sql<Omit<VoicePlace, 'rank'>>`
      select user_id, username, display_name, voice_ms, stream_ms from ${ranked(guildId, metric, filter)}
      order by ${sql.id(`${metric}_ms`)} desc, user_id limit ${limit} offset ${offset}`);
    return rows.map((row, index) => ({ ...row, rank: offset + index + 1 }));
  }

  async boardSize(ctx: GuildContext, metric: Metric, wanted: Filter): Promise<number> {
    const { db, guildId } = ctx;
    const filter = await this.inSight(ctx, wanted);
    return (
      await db.one(
        sql<{ count: number }>`select count(*)::integer from ${ranked(guildId, metric, filter)}`,
      )
    ).count;
  }

  /** Whether the actor's list would tell of any of these channels. */
  async touches(
    ctx: GuildContext,
    wanted: Filter,
    channelIds: readonly string[],
  ): Promise<boolean> {
    if (wanted.channelId) return channelIds.includes(wanted.channelId);
    const filter = await this.inSight(ctx, wanted);
    const among = idArray(channelIds.filter((id) => !filter.hiddenIds?.includes(id)));
    const { isTouched } = await ctx.db.one(sql<{ isTouched: boolean }>`
      select exists (
          select from voice_time where ${matching(ctx.guildId, filter)} and channel_id = any (${among}))
        or ${filter.isPresentOnly ?? false} and exists (
          select from ${VOICE_STATES} voice where guild_id = ${ctx.guildId} and channel_id = any (${among}))
        as is_touched`);
    return isTouched;
  }

  async export(
    ctx: GuildContext,
    metric: Metric,
    filter: Filter,
  ): Promise<{ rows: number; csv: Buffer }> {
    const places = await this.board(ctx, metric, filter, { limit: MAX_EXPORT_ROWS });
    const rows = places.map((place) => [
      place.rank,
      place.userId,
      place.username,
      place.displayName,
      seconds(place.voiceMs),
      seconds(place.streamMs),
    ]);
    return {
      rows: rows.length,
      csv: toCsv(
        ['rank', 'user_id', 'username', 'display_name', 'voice_seconds', 'stream_seconds'],
        rows,
      ),
    };
  }

  private async inSight(ctx: GuildContext, filter: Filter): Promise<Filter> {
    const hidden = await this.visibility.hiddenFromActor(ctx);
    if (filter.channelId && hidden.includes(filter.channelId))
      throw forbidden('You cannot see that channel yourself.');
    return { ...filter, hiddenIds: [...hidden, ...(filter.hiddenIds ?? [])] };
  }
}

function matching(guildId: string, { from, to, channelId, isPresentOnly, hiddenIds = [] }: Filter) {
  const inChannel = sql`and channel_id <> all (${idArray(hiddenIds)})
    ${channelId ? sql`and channel_id = ${channelId}` : sql``}`;
  const present = isPresentOnly
    ? sql`and user_id in (select user_id from ${VOICE_STATES} voice where guild_id = ${guildId} ${inChannel})`
    : sql``;
  return sql`guild_id = ${guildId} and starts_at >= ${from} and starts_at < ${to} ${inChannel} ${present}`;
}

function ranked(guildId: string, metric: Metric, filter: Filter) {
  return sql`(
      select guild_id, user_id, sum(voice_ms)::float8 as voice_ms, sum(stream_ms)::float8 as stream_ms
      from voice_time where ${matching(guildId, filter)} group by 1, 2
    ) as total left join ${MEMBERS} members using (guild_id, user_id)
    where left_at is null and ${sql.id(`${metric}_ms`)} > 0`;
}
