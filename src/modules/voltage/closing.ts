import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  Clock,
  defineRefusal,
  type GuildContext,
  Handles,
  Hook,
  Hooks,
  type Hundredths,
  inTransaction,
  isOutage,
  isRejection,
  Standings,
} from '../../platform/index.js';
import { MemberSync } from '../guilds/index.js';
import { Board, type Place } from './board.js';
import { Cycles, endCycle } from './cycles.js';
import { poolOf, splitPool } from './pool.js';
import { Cycle, CycleWinner } from './voltage.entities.js';
import { voltageFeature } from './voltage.feature.js';

export const cycleAlreadyClosed = defineRefusal(
  'cycle_already_closed',
  'conflict',
  'That cycle is closed',
);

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
export class Closing {
  constructor(
    private readonly cycles: Cycles,
    private readonly board: Board,
    private readonly memberSync: MemberSync,
    private readonly standings: Standings,
    private readonly hooks: Hooks,
    private readonly clock: Clock,
  ) {}

  /** Closes the open cycle early. With a number, only if that cycle is the open one. */
  async closeNow(ctx: GuildContext, number?: number): Promise<ClosedCycle> {
    const closed = await this.close(ctx, number ?? (await this.cycles.current(ctx)).number, true);
    if (!closed)
      throw cycleAlreadyClosed('That cycle is not the open one. Nothing was paid a second time.');
    return closed;
  }

  @Handles(endCycle)
  async closeOnTime(ctx: GuildContext, { number }: { number: number }): Promise<void> {
    await this.close(ctx, number, false);
  }

  private async close(
    ctx: GuildContext,
    number: number,
    isManual: boolean,
  ): Promise<ClosedCycle | undefined> {
    await this.confirmWinners(ctx, number);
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

  /** Where the directory may have missed a leave, Discord is asked about each would-be winner. */
  private async confirmWinners(ctx: GuildContext, number: number): Promise<void> {
    const standing = await this.standings.of(ctx);
    if (!standing.runs(voltageFeature) || (await this.memberSync.isComplete(ctx))) return;

    const limit = standing.settings(voltageFeature).winner_count;
    const asked = new Set<string>();
    try {
      for (;;) {
        const unasked = (await this.board.places(ctx, number, { limit })).filter(
          ({ userId }) => !asked.has(userId),
        );
        if (unasked.length === 0) return;
        for (const { userId } of unasked) {
          asked.add(userId);
          await this.memberSync.refresh(ctx, userId);
        }
      }
    } catch (error) {
      // The payout does not wait for Discord: what the directory knows is good enough.
      if (!isOutage(error) && !isRejection(error)) throw error;
    }
  }
}
