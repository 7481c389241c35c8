import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  DAY,
  type GuildContext,
  type Hundredths,
  notFound,
  SettingsService,
  type Slice,
} from '../../../platform/index.js';
import { LeaderboardService, type Place, type Totals } from './leaderboard.service.js';
import type { ClosedCycle, Winner } from './cycle-closing.service.js';
import { CyclesService } from './cycles.service.js';
import { poolOf } from './pool.js';
import { Cycle } from './voltage.entities.js';
import { voltageFeature } from './voltage.feature.js';
import { MEMBERS, VisibilityService } from '../../core/guilds/index.js';

export interface Status extends Totals {
  readonly cycle: Cycle;
  readonly daysCounted: number;
  readonly estimatedPool: Hundredths;
}

/** What people ask about voltage. */
@Injectable()
export class VoltageService {
  constructor(
    private readonly cycles: CyclesService,
    private readonly board: LeaderboardService,
    private readonly settings: SettingsService,
    private readonly clock: Clock,
    private readonly visibility: VisibilityService,
  ) {}

  /** Of the open cycle, unless an earlier one is named. */
  async leaderboard(ctx: GuildContext, slice: Slice, cycle?: number): Promise<Place[]> {
    const { number } = await this.cycles.current(ctx);
    if (cycle && cycle > number) throw notFound(`The open cycle is number ${number}.`);
    return this.board.places(ctx, cycle ?? number, slice);
  }

  /** The highest member who has no ignored role. */
  async champion(ctx: GuildContext): Promise<Place | undefined> {
    const { number } = await this.cycles.current(ctx);
    return (await this.board.places(ctx, number, { limit: 1 }, true))[0];
  }

  async standingOf(
    ctx: GuildContext,
    userId: string,
  ): Promise<{ cycle: number; voltage: number; rank: number | null }> {
    const { number } = await this.cycles.current(ctx);
    return { cycle: number, ...(await this.board.standingOf(ctx, number, userId)) };
  }

  /** Where a member last wrote a message that earned. */
  async lastChannelOf({ db, guildId }: GuildContext, userId: string): Promise<string | undefined> {
    const last = await db.maybeOne(sql<{ lastChannelId: string }>`
      select last_channel_id from voltage_cycles
      join voltage_scores score on (score.guild_id, cycle) = (voltage_cycles.guild_id, number)
      where score.guild_id = ${guildId} and user_id = ${userId} and last_channel_id <> 0
      order by number desc limit 1`);
    return last?.lastChannelId;
  }

  async status(ctx: GuildContext): Promise<Status> {
    const cycle = await this.cycles.current(ctx);
    const totals = await this.board.totals(ctx, cycle.number);
    const hidden = await this.visibility.hiddenFromActor(ctx);
    return {
      ...totals,
      byChannel: totals.byChannel.filter(({ channelId }) => !hidden.includes(channelId)),
      cycle,
      daysCounted: Math.max(1, Math.ceil((this.clock.millis() - cycle.startsAt.getTime()) / DAY)),
      estimatedPool: poolOf(totals.total, await this.settings.get(ctx, voltageFeature)),
    };
  }

  /** Closed cycles, newest first. `before` is a cycle's number. */
  async history(
    { db, guildId }: GuildContext,
    { limit, offset, before }: Slice,
  ): Promise<ClosedCycle[]> {
    const earlier = before ? { number: { $lt: Math.min(Number(before), 2 ** 31 - 1) } } : {};
    const cycles = await db.em.find(
      Cycle,
      { guildId, closedAt: { $ne: null }, ...earlier },
      { orderBy: { number: 'desc' }, limit, offset },
    );
    const winners = await db.rows(sql<Omit<Winner, 'share'> & { cycle: number; share: string }>`
      select cycle, rank, user_id, display_name, voltage::float8, share
      from voltage_winners left join ${MEMBERS} members using (guild_id, user_id)
      where guild_id = ${guildId} and cycle = any (${cycles.map(({ number }) => number)}::integer[])
      order by rank`);

    return cycles.map((cycle) => ({
      ...cycle,
      winners: winners
        .filter((winner) => winner.cycle === cycle.number)
        .map((winner) => ({ ...winner, share: BigInt(winner.share) })),
    }));
  }
}
