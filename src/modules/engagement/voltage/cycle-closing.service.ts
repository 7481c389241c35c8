import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  defineRefusal,
  DiscordApplicationService,
  Every,
  type GuildContext,
  Handles,
  Hook,
  HooksService,
  type Hundredths,
  idArray,
  inTransaction,
  MINUTE,
  On,
  OutboxService,
  QUEUES,
  StandingsService,
  type SystemContext,
} from '../../../platform/index.js';
import {
  type Candidates,
  GUILDS,
  MemberChecksService,
  memberListNeededBy,
} from '../../core/guilds/index.js';
import { LeaderboardService, type Place } from './leaderboard.service.js';
import { CyclesService, endCycle } from './cycles.service.js';
import { poolOf, splitPool } from './pool.js';
import { Cycle, CycleWinner } from './voltage.entities.js';
import { voltageFeature } from './voltage.feature.js';

export const cycleAlreadyClosed = defineRefusal(
  'cycle_already_closed',
  'conflict',
  'That cycle is closed',
);

const STAND_INS = 90;
/** A shard asks about 100 guilds in a minute, so this is time for the 2,500 that it may have. */
const CHECK_AHEAD_MS = 30 * MINUTE;
const SWEEP_EVERY_MS = 5 * MINUTE;

const checkAhead = defineJob({
  name: 'voltage.check_leaders',
  title: 'Checking that the leaders are still members',
  payload: z.object({}),
  queue: QUEUES.upkeep,
});

export interface Winner extends Place {
  readonly share: Hundredths;
}

export interface ClosedCycle {
  readonly number: number;
  readonly startsAt: Date;
  readonly endsAt: Date;
  readonly totalVoltage: number;
  readonly pool: Hundredths;
  readonly winners: readonly Winner[];
  readonly isPaid: boolean;
}

/** Asked in the closing transaction. A listener that pays the winners answers true. */
export const cyclePayout = new Hook<
  [tx: GuildContext, cycle: ClosedCycle, isManual: boolean],
  boolean
>();

/** Runs in the closing transaction, once the next cycle is open. */
export const cycleClosed = new Hook<[tx: GuildContext, cycle: ClosedCycle]>();

/** Ends a cycle: fixes its winners, has them paid, and opens the next, all in one transaction. */
@Injectable()
export class CycleClosingService {
  constructor(
    private readonly cycles: CyclesService,
    private readonly board: LeaderboardService,
    private readonly checks: MemberChecksService,
    private readonly application: DiscordApplicationService,
    private readonly outbox: OutboxService,
    private readonly standings: StandingsService,
    private readonly hooks: HooksService,
    private readonly clock: Clock,
  ) {}

  /** Checks that the likely winners are still members, which may wait for Discord. */
  async confirmWinners(ctx: GuildContext, number?: number): Promise<void> {
    const closing = number ?? (await this.cycles.current(ctx)).number;
    await this.checks.confirmNow(ctx, await this.candidates(ctx, closing));
  }

  /** Closes the open cycle early. With a number, only if that cycle is the open one. */
  async closeNow(ctx: GuildContext, number?: number): Promise<ClosedCycle> {
    const closing = number ?? (await this.cycles.current(ctx)).number;
    // A caller with a transaction has confirmed them before it began.
    if (!ctx.db.isInTransaction) await this.confirmWinners(ctx, closing);
    const closed = await this.close(ctx, closing, true);
    if (!closed)
      throw cycleAlreadyClosed('That cycle is not the open one. Nothing was paid a second time.');
    return closed;
  }

  @Handles(endCycle)
  async closeOnTime(ctx: GuildContext, { number }: { number: number }): Promise<void> {
    if ((await ctx.db.em.count(Cycle, { guildId: ctx.guildId, number, closedAt: null })) === 0)
      return;
    const outcome = await this.checks.confirm(ctx, {
      ...(await this.candidates(ctx, number)),
      subject: `cycle:${number}`,
      job: endCycle,
      payload: { number },
    });
    if (outcome !== 'waiting') await this.close(ctx, number, false);
  }

  @On(memberListNeededBy)
  nextEnds({ db }: SystemContext, guildIds: readonly string[]) {
    return db.rows(sql<{ guildId: string; at: number }>`
      select guild_id, millis_of(ends_at) as at from voltage_cycles
      where guild_id = any (${idArray(guildIds)}) and closed_at is null`);
  }

  /**
   * Without the members intent, a shard cannot ask about all its guilds while their payouts wait.
   * Those that it does not reach then go by what it has learned shortly before.
   */
  @Every(SWEEP_EVERY_MS, 'voltage.find_ending_cycles')
  async findEnding(ctx: SystemContext): Promise<void> {
    if (this.application.hasMembersIntent) return;
    const ending = await ctx.db.rows(sql<{ guildId: string }>`
      select guild_id from voltage_cycles cycle join ${GUILDS} guilds using (guild_id)
      where closed_at is null and left_at is null
        and ends_at between ${this.clock.after(CHECK_AHEAD_MS - SWEEP_EVERY_MS - MINUTE)}
          and ${this.clock.after(CHECK_AHEAD_MS)}`);
    await this.outbox.addMany(
      ctx,
      checkAhead,
      ending.map(({ guildId }) => ({ guildId, payload: {}, key: '' })),
    );
  }

  @Handles(checkAhead)
  async checkLeaders(ctx: GuildContext): Promise<void> {
    const { number, endsAt } = await this.cycles.current(ctx);
    await this.checks.askAhead(ctx, 'leaders', await this.candidates(ctx, number), endsAt);
  }

  private close(
    ctx: GuildContext,
    number: number,
    isManual: boolean,
  ): Promise<ClosedCycle | undefined> {
    return inTransaction(ctx, async (tx) => {
      const { guildId, db } = tx;
      const open = await db.maybeOne(sql<{ startsAt: Date; endsAt: Date }>`
        select starts_at, ends_at from voltage_cycles
        where guild_id = ${guildId} and number = ${number} and closed_at is null for update`);
      const now = this.clock.now();
      if (!open || (!isManual && open.endsAt > now)) return undefined;

      const settings = (await this.standings.of(tx)).settings(voltageFeature);
      const totalVoltage = (await this.board.totals(tx, number)).total;
      const pool = poolOf(totalVoltage, settings);
      const winners = splitPool(
        pool,
        await this.board.places(tx, number, { limit: settings.winner_count }),
      );
      const endsAt = open.endsAt < now ? open.endsAt : now;
      const unpaid = {
        number,
        startsAt: open.startsAt,
        endsAt,
        totalVoltage,
        pool,
        winners,
        isPaid: false,
      };
      const isPaid = (await this.hooks.run(cyclePayout, tx, unpaid, isManual)).includes(true);

      await db.em.nativeUpdate(
        Cycle,
        { guildId, number },
        { endsAt, closedAt: now, totalVoltage, pool, isPaid },
      );
      const rows = winners.map(({ rank, userId, voltage, share }) => ({
        guildId,
        cycle: number,
        rank,
        userId,
        voltage,
        share,
      }));
      if (rows.length > 0) await db.em.insertMany(CycleWinner, rows);
      await this.cycles.open(tx, number + 1, endsAt);

      const closed = { ...unpaid, isPaid };
      await this.hooks.run(cycleClosed, tx, closed);
      return closed;
    });
  }

  private async candidates(ctx: GuildContext, number: number): Promise<Candidates> {
    const standing = await this.standings.of(ctx);
    if (!standing.runs(voltageFeature)) return { userIds: [], needed: 0 };
    const needed = standing.settings(voltageFeature).winner_count;
    const places = await this.board.places(ctx, number, { limit: needed + STAND_INS });
    return { userIds: places.map(({ userId }) => userId), needed };
  }
}
