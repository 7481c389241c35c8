import { Injectable } from '@nestjs/common';
import { type APIGuild, Routes } from 'discord-api-types/v10';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  dayIn,
  defineJob,
  Every,
  generalFeature,
  type GuildContext,
  GuildRestClient,
  Handles,
  HOUR,
  isOutage,
  isRejection,
  On,
  OutboxService,
  QUARTER_HOUR,
  QUEUES,
  rowsOf,
  StandingsService,
  type SystemContext,
} from '../../../platform/index.js';
import {
  activityBatch,
  type GuildActivity,
  GUILDS,
  MEMBERS,
  saveMemberCount,
} from '../../core/guilds/index.js';
import { statsFeature } from './stats.feature.js';

export const DAY_RANGE = { min: 1, max: 365 };
export const DEFAULT_DAYS = 7;
const SAMPLE_EVERY_MS = 6 * HOUR;
const GUILDS_AT_ONCE = 100;

export interface Day {
  readonly day: string;
  readonly messages: number;
  readonly joins: number;
  readonly leaves: number;
  readonly members: number | null;
  readonly online: number | null;
}

export interface Report {
  /** Discord's approximate counts. Nothing if it did not answer. */
  readonly now: { readonly members: number; readonly online: number } | undefined;
  /** Oldest first, up to today, with no day left out. */
  readonly days: readonly Day[];
  readonly recordedDays: number;
}

const countMembers = defineJob({
  name: 'stats.count_members',
  title: 'Counting members',
  payload: z.object({}),
  queue: QUEUES.upkeep,
});

function tally({ guildId, standing, messages, arrivals, departures }: GuildActivity) {
  const zone = standing.settings(generalFeature).time_zone;
  const byQuarter = new Map<
    number,
    { guildId: string; day: string; messages: number; joins: number; leaves: number }
  >();
  const count = (
    events: readonly { at: number }[],
    what: 'messages' | 'joins' | 'leaves',
  ): void => {
    for (const { at } of events) {
      const quarter = Math.floor(at / QUARTER_HOUR);
      const counts = byQuarter.get(quarter) ?? {
        guildId,
        day: dayIn(zone, at),
        messages: 0,
        joins: 0,
        leaves: 0,
      };
      counts[what] += 1;
      byQuarter.set(quarter, counts);
    }
  };
  count(messages, 'messages');
  count(arrivals, 'joins');
  count(departures, 'leaves');
  return [...byQuarter.values()];
}

@Injectable()
export class StatsService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  async report(ctx: GuildContext, length: number): Promise<Report> {
    const now = await this.sample(ctx);
    const today = await this.today(ctx);
    const days = await ctx.db.rows(sql<Day>`
      select calendar.day, coalesce(messages, 0) as messages, coalesce(joins, 0) as joins,
        coalesce(leaves, 0) as leaves, members, online
      from (select ${today}::date - back as day from generate_series(0, ${length - 1}) as back) as calendar
      left join daily_stats stats on stats.guild_id = ${ctx.guildId} and stats.day = calendar.day
      order by calendar.day`);
    const { count } = await ctx.db.one(
      sql<{
        count: number;
      }>`select count(*)::integer from daily_stats where guild_id = ${ctx.guildId}`,
    );
    return { now, days, recordedDays: count };
  }

  @On(activityBatch)
  async record({ db }: SystemContext, guilds: readonly GuildActivity[]): Promise<void> {
    const counts = guilds.flatMap(tally);
    if (counts.length === 0) return;
    const rows = rowsOf('counted', counts, {
      guild_id: ['bigint', ({ guildId }) => guildId],
      day: ['text', ({ day }) => day],
      messages: ['integer', ({ messages }) => messages],
      joins: ['integer', ({ joins }) => joins],
      leaves: ['integer', ({ leaves }) => leaves],
    });
    await db.run(sql`
      insert into daily_stats as known (guild_id, day, messages, joins, leaves)
      select guild_id, day::date, sum(messages), sum(joins), sum(leaves) from ${rows} group by 1, 2
      on conflict (guild_id, day) do update
      set messages = known.messages + excluded.messages,
        joins = known.joins + excluded.joins, leaves = known.leaves + excluded.leaves`);
  }

  /** Members are counted from the directory. Only the online count takes a call to Discord. */
  @Every(HOUR, 'stats.sweep')
  async sweep(ctx: SystemContext): Promise<void> {
    const guilds = await ctx.db.rows(
      sql<{
        guildId: string;
      }>`select guild_id from ${GUILDS} guilds where left_at is null order by guild_id`,
    );
    for (let start = 0; start < guilds.length; start += GUILDS_AT_ONCE) {
      const guildIds = guilds.slice(start, start + GUILDS_AT_ONCE).map(({ guildId }) => guildId);
      const active = await this.countFromDirectory(ctx, guildIds);
      await this.outbox.addMany(
        ctx,
        countMembers,
        active.map(({ guildId }) => ({
          guildId,
          payload: {},
          key: 'count',
          keepWaiting: true,
          dueAt: this.nextSampleOf(guildId),
        })),
      );
    }
  }

  /** Returns the guilds where someone has written today. */
  private async countFromDirectory(ctx: SystemContext, guildIds: readonly string[]) {
    const standings = [...(await this.standings.many(ctx, guildIds))];
    const now = this.clock.millis();
    const running = rowsOf(
      'running',
      standings.filter(([, standing]) => standing.runs(statsFeature)),
      {
        guild_id: ['bigint', ([guildId]) => guildId],
        day: ['text', ([, standing]) => dayIn(standing.settings(generalFeature).time_zone, now)],
      },
    );
    // Without a complete list, the day keeps its count or starts from the last that Discord gave.
    return ctx.db.rows(sql<{ guildId: string }>`
      with
        counted as (
          select guild_id, running.day::date,
            case when members_synced_at is null then coalesce(today.members, member_count) else (
              select count(*) from ${MEMBERS} members
              where members.guild_id = guilds.guild_id and members.left_at is null) end
          from ${running} join ${GUILDS} guilds using (guild_id)
          left join lateral (
            select members from daily_stats
            where guild_id = guilds.guild_id and day = running.day::date) as today on true),
        stored as (
          insert into daily_stats (guild_id, day, members) select * from counted
          on conflict (guild_id, day) do update set members = excluded.members
          returning guild_id, messages)
      select guild_id from stored where messages > 0`);
  }

  /** Each guild has its own moments, so the calls to Discord are spread evenly. */
  private nextSampleOf(guildId: string): Date {
    const offset = Number((BigInt(guildId) >> 22n) % BigInt(SAMPLE_EVERY_MS));
    return this.clock.after(SAMPLE_EVERY_MS - ((this.clock.millis() - offset) % SAMPLE_EVERY_MS));
  }

  @Handles(countMembers)
  async countMembers(ctx: GuildContext): Promise<void> {
    if ((await this.standings.of(ctx)).runs(statsFeature)) await this.sample(ctx);
  }

  /** A count that Discord does not give is skipped: a later one takes its place. */
  private async sample(ctx: GuildContext): Promise<Report['now']> {
    const query = new URLSearchParams({ with_counts: 'true' });
    const guild = await this.rest
      .get<APIGuild>(ctx, Routes.guild(ctx.guildId), { query })
      .catch((error: unknown) => {
        if (!isOutage(error) && !isRejection(error)) throw error;
      });
    if (guild?.approximate_member_count === undefined) return undefined;

    const now = {
      members: guild.approximate_member_count,
      online: guild.approximate_presence_count ?? 0,
    };
    await saveMemberCount(ctx, now.members);
    await ctx.db.run(sql`
      insert into daily_stats as known (guild_id, day, members, online)
      values (${ctx.guildId}, ${await this.today(ctx)}, ${now.members}, ${now.online})
      on conflict (guild_id, day) do update
      set members = excluded.members, online = greatest(known.online, excluded.online)`);
    return now;
  }

  private async today(ctx: GuildContext): Promise<string> {
    return dayIn(
      (await this.standings.of(ctx)).settings(generalFeature).time_zone,
      this.clock.millis(),
    );
  }
}
