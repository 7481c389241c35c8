import { Injectable } from '@nestjs/common';
import { type RawBuilder, sql } from 'kysely';
import {
  Clock,
  generalFeature,
  type GuildContext,
  type Slice,
  StandingsService,
} from '../../../platform/index.js';
import { WALLETS } from '../../core/ledger/index.js';
import { MEMBERS } from '../../core/guilds/index.js';
import type { LevelProgress } from './curves.js';
import { pageOn, rankOn, sizeOf } from './rank-index/rank-index.store.js';
import { RankIndexService } from './rank-index/rank-index.service.js';
import { curveOf, levelingFeature, type LevelingSettings } from './leveling.feature.js';
import { periodsAt } from './periods.js';

export type XpPeriod = 'all' | 'month' | 'week';

export interface MemberLevel extends LevelProgress {
  readonly userId: string;
  /** What the level follows: XP, or whole points. */
  readonly xp: number;
  readonly textXp: number;
  readonly voiceXp: number;
  /** Null for someone with nothing, who left or who opted out. */
  readonly rank: number | null;
}

export interface XpPlace {
  readonly rank: number;
  readonly userId: string;
  readonly displayName: string | null;
  /** In the period. */
  readonly xp: number;
  readonly level: number;
}

export interface Preferences {
  readonly participate: boolean;
  readonly pinged: boolean;
}

/** Each member's `user_id` and the `xp` that their level follows. */
export function levelTotals(
  guildId: string,
  { level_source: source }: LevelingSettings,
): RawBuilder<unknown> {
  return source === 'xp'
    ? sql`(select guild_id, user_id, text_xp + voice_xp as xp from member_xp where guild_id = ${guildId})`
    : sql`(select guild_id, user_id, greatest(balance, 0) / 100 as xp
        from ${WALLETS} wallets where guild_id = ${guildId})`;
}

/** Reads levels and ranks. */
@Injectable()
export class LevelsService {
  constructor(
    private readonly rankIndex: RankIndexService,
    private readonly standings: StandingsService,
    private readonly clock: Clock,
  ) {}

  async of(ctx: GuildContext, userId: string): Promise<MemberLevel> {
    const settings = (await this.standings.of(ctx)).settings(levelingFeature);
    const own = await ctx.db.one(sql<Pick<MemberLevel, 'xp' | 'textXp' | 'voiceXp'>>`
      select coalesce(own.xp, 0)::float8 as xp,
        coalesce(text_xp, 0)::float8 as text_xp, coalesce(voice_xp, 0)::float8 as voice_xp
      from (values (${ctx.guildId}::bigint, ${userId}::bigint)) as asked (guild_id, user_id)
      left join ${levelTotals(ctx.guildId, settings)} as own using (guild_id, user_id)
      left join member_xp using (guild_id, user_id)`);
    const rank = await this.read(
      ctx,
      'all',
      (tx) => rankOn(tx, userId),
      async (ranked) => {
        const row = await ctx.db.maybeOne(sql<{ rank: number }>`
          with own as materialized (select xp from ${ranked} where user_id = ${userId})
          select (
            select count(*)::integer from ${ranked} where (-xp, user_id) <= (-own.xp, ${userId})) as rank
          from own`);
        return row?.rank ?? null;
      },
    );
    return { userId, ...own, rank, ...curveOf(settings).progressAt(own.xp) };
  }

  async top(ctx: GuildContext, period: XpPeriod, slice: Slice): Promise<XpPlace[]> {
    const { limit, offset = 0 } = slice;
    const curve = curveOf((await this.standings.of(ctx)).settings(levelingFeature));
    const named = ({ db }: GuildContext, page: RawBuilder<unknown>) =>
      db.rows(sql<Omit<XpPlace, 'rank' | 'level'> & { total: number }>`
        select user_id, xp::float8, total::float8,
          (select display_name from ${MEMBERS} members where (guild_id, user_id) = (page.guild_id, page.user_id))
        from ${page} as page order by page.xp desc, user_id`);
    const rows = await this.read(
      ctx,
      period,
      (tx) => named(tx, pageOn(tx.guildId, slice)),
      (ranked) =>
        named(
          ctx,
          sql`(select * from ${ranked} order by xp desc, user_id limit ${limit} offset ${offset})`,
        ),
    );
    return rows.map(({ total, ...row }, index) => ({
      ...row,
      rank: offset + index + 1,
      level: curve.levelAt(total),
    }));
  }

  topSize(ctx: GuildContext, period: XpPeriod): Promise<number> {
    return this.read(ctx, period, sizeOf, async (ranked) => {
      const { count } = await ctx.db.one(
        sql<{ count: number }>`select count(*)::integer from ${ranked}`,
      );
      return count;
    });
  }

  async preferencesOf({ db, guildId }: GuildContext, userId: string): Promise<Preferences> {
    const stored = await db.maybeOne(sql<Preferences>`
      select not is_opted_out as participate, is_pinged as pinged
      from member_xp where guild_id = ${guildId} and user_id = ${userId}`);
    return stored ?? { participate: true, pinged: true };
  }

  setPreferences(
    { db, guildId }: GuildContext,
    userId: string,
    { participate, pinged }: Partial<Preferences>,
  ): Promise<Preferences> {
    const optedOut = participate === undefined ? null : !participate;
    return db.one(sql<Preferences>`
      insert into member_xp as own (guild_id, user_id, next_xp, is_opted_out, is_pinged)
      values (${guildId}, ${userId}, 0, ${optedOut ?? false}, ${pinged ?? true})
      on conflict (guild_id, user_id) do update
      set is_opted_out = coalesce(${optedOut}, own.is_opted_out), is_pinged = coalesce(${pinged ?? null}, own.is_pinged)
      returning not is_opted_out as participate, is_pinged as pinged`);
  }

  /** Only all-time XP has a ladder. */
  private async read<T>(
    ctx: GuildContext,
    period: XpPeriod,
    onLadder: (tx: GuildContext) => Promise<T>,
    byCounting: (ranked: RawBuilder<unknown>) => Promise<T>,
  ): Promise<T> {
    const { level_source: source } = (await this.standings.of(ctx)).settings(levelingFeature);
    const count = async () => byCounting(await this.ranked(ctx, period));
    return period === 'all' && source === 'xp'
      ? this.rankIndex.read(ctx, onLadder, count)
      : count();
  }

  /** Those who left or opted out are taken out before ranking. Ties go to the older account. */
  private async ranked(ctx: GuildContext, period: XpPeriod): Promise<RawBuilder<unknown>> {
    const standing = await this.standings.of(ctx);
    const settings = standing.settings(levelingFeature);
    const now = periodsAt(standing.settings(generalFeature).time_zone, this.clock.millis());
    const isOwnXp = settings.level_source === 'xp';
    const rows = isOwnXp
      ? sql`(select *, text_xp + voice_xp as xp from member_xp where guild_id = ${ctx.guildId}) as totals`
      : sql`${levelTotals(ctx.guildId, settings)} as totals left join member_xp using (guild_id, user_id)`;
    const score =
      period === 'all'
        ? sql`xp`
        : sql`case when ${sql.id(period)} = ${now[period]} then ${sql.id(`${period}_xp`)} end`;

    return sql`(
      select guild_id, user_id, ${score} as xp, xp as total from ${rows}
      where ${score} > 0 and is_opted_out is not true and user_id not in (
        select user_id from ${MEMBERS} members where guild_id = ${ctx.guildId} and left_at is not null)
    ) as ranked`;
  }
}
