import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  type GuildContext,
  idArray,
  SettingsService,
  type Slice,
} from '../../../platform/index.js';
import { CHANNELS, MEMBERS } from '../../core/guilds/index.js';
import { isBanned } from '../../core/voltage-bans/index.js';
import { voltageFeature } from './voltage.feature.js';

export interface Place {
  readonly rank: number;
  readonly userId: string;
  readonly displayName: string | null;
  readonly voltage: number;
}

export interface Totals {
  readonly total: number;
  readonly bySource: ReadonlyMap<string, number>;
  /** Highest first. A thread counts toward its channel. */
  readonly byChannel: readonly { channelId: string; voltage: number }[];
}

const THREAD_TYPES = [10, 11, 12];

/** A cycle's ranking and totals. Members who left or are banned are taken out before ranking. */
@Injectable()
export class LeaderboardService {
  constructor(private readonly settings: SettingsService) {}

  async places(
    ctx: GuildContext,
    cycle: number,
    { limit, offset = 0 }: Slice,
    withoutIgnored = false,
  ): Promise<Place[]> {
    const rows = await ctx.db.rows(sql<Omit<Place, 'rank'>>`
      select user_id, display_name, voltage::float8
      from ${await this.eligible(ctx, cycle, withoutIgnored)}
      order by score.voltage desc, reached_at, user_id
      limit ${limit} offset ${offset}`);
    return rows.map((row, index) => ({ ...row, rank: offset + index + 1 }));
  }

  /** The rank is null for someone who is not on the board. */
  async standingOf(
    ctx: GuildContext,
    cycle: number,
    userId: string,
  ): Promise<{ voltage: number; rank: number | null }> {
    const eligible = await this.eligible(ctx, cycle, false);
    const own = await ctx.db.maybeOne(sql<{ voltage: number; rank: number | null }>`
      select own.voltage::float8,
        case when exists (select from ${eligible} and user_id = own.user_id) then (
          select count(*)::integer from ${eligible}
            and (-score.voltage, reached_at, user_id) <= (-own.voltage, own.reached_at, own.user_id))
        end as rank
      from voltage_scores own
      where own.guild_id = ${ctx.guildId} and own.cycle = ${cycle} and own.user_id = ${userId}`);
    return own ?? { voltage: 0, rank: null };
  }

  async totals({ db, guildId }: GuildContext, cycle: number): Promise<Totals> {
    const rows = await db.rows(sql<{ channelId: string; source: string; voltage: number }>`
      select coalesce(thread.parent_id, channel_id) as channel_id, source, sum(voltage)::float8 as voltage
      from voltage_sources total
      left join ${CHANNELS} thread
        on (thread.guild_id, thread.id) = (total.guild_id, channel_id) and type = any (${THREAD_TYPES})
      where total.guild_id = ${guildId} and cycle = ${cycle}
      group by 1, 2`);
    const sum = (some: readonly { voltage: number }[]): number =>
      some.reduce((total, { voltage }) => total + voltage, 0);

    const channels = Map.groupBy(
      rows.filter(({ channelId }) => channelId !== '0'),
      ({ channelId }) => channelId,
    );
    return {
      total: sum(rows),
      bySource: new Map(
        [...Map.groupBy(rows, ({ source }) => source)].map(([source, some]) => [source, sum(some)]),
      ),
      byChannel: [...channels]
        .map(([channelId, some]) => ({ channelId, voltage: sum(some) }))
        .sort((a, b) => b.voltage - a.voltage),
    };
  }

  private async eligible(ctx: GuildContext, cycle: number, withoutIgnored: boolean) {
    const settings = await this.settings.get(ctx, voltageFeature);
    const shutOut = withoutIgnored || !settings.ignored_roles_earn ? settings.ignored_role_ids : [];
    return sql`voltage_scores score left join ${MEMBERS} members using (guild_id, user_id)
      where guild_id = ${ctx.guildId} and cycle = ${cycle} and score.voltage > 0 and left_at is null
        and not coalesce(role_ids && ${idArray(shutOut)}, false) and not ${isBanned('score')}`;
  }
}
