import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  generalFeature,
  type GuildContext,
  SECOND,
  Settings,
  type Slice,
  toCsv,
} from '../../platform/index.js';
import { type Period, type PeriodChoice, periodOf } from './period.js';

/** A longer list is cut, so that it stays within Discord's upload limit. */
export const MAX_EXPORT_ROWS = 50_000;

export interface Filter extends Period {
  readonly channelId?: string | undefined;
  /** Only those who are in that channel, or in any, right now. */
  readonly isPresentOnly?: boolean | undefined;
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
export class Voice {
  constructor(
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  async period(ctx: GuildContext, choice: PeriodChoice): Promise<Period> {
    return periodOf(
      choice,
      (await this.settings.get(ctx, generalFeature)).time_zone,
      this.clock.millis(),
    );
  }

  timesOf({ db, guildId }: GuildContext, userId: string, filter: Filter): Promise<Times> {
    return db.one(sql<Times>`
      select coalesce(sum(voice_ms), 0)::float8 as voice_ms, coalesce(sum(stream_ms), 0)::float8 as stream_ms
      from voice_time where ${matching(guildId, filter)} and user_id = ${userId}`);
  }

  /** Members who left are not ranked. */
  async board(
    { db, guildId }: GuildContext,
    metric: Metric,
    filter: Filter,
    { limit, offset = 0 }: Slice,
  ): Promise<VoicePlace[]> {
    const rows = await db.rows(sql<Omit<VoicePlace, 'rank'>>`
      select user_id, username, display_name, voice_ms, stream_ms from ${ranked(guildId, metric, filter)}
      order by ${sql.id(`${metric}_ms`)} desc, user_id limit ${limit} offset ${offset}`);
    return rows.map((row, index) => ({ ...row, rank: offset + index + 1 }));
  }

  async boardSize({ db, guildId }: GuildContext, metric: Metric, filter: Filter): Promise<number> {
    return (
      await db.one(
        sql<{ count: number }>`select count(*)::integer from ${ranked(guildId, metric, filter)}`,
      )
    ).count;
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
}

function matching(guildId: string, { from, to, channelId, isPresentOnly }: Filter) {
  const inChannel = channelId ? sql`and channel_id = ${channelId}` : sql``;
  const present = isPresentOnly
    ? sql`and user_id in (select user_id from voice_states where guild_id = ${guildId} ${inChannel})`
    : sql``;
  return sql`guild_id = ${guildId} and starts_at >= ${from} and starts_at < ${to} ${inChannel} ${present}`;
}

function ranked(guildId: string, metric: Metric, filter: Filter) {
  return sql`(
      select guild_id, user_id, sum(voice_ms)::float8 as voice_ms, sum(stream_ms)::float8 as stream_ms
      from voice_time where ${matching(guildId, filter)} group by 1, 2
    ) as total left join members using (guild_id, user_id)
    where left_at is null and ${sql.id(`${metric}_ms`)} > 0`;
}
