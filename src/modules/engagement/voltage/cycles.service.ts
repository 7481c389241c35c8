import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  type Context,
  defineJob,
  generalFeature,
  type GuildContext,
  idArray,
  On,
  OutboxService,
  type SettingsChange,
  settingsChanged,
  StandingsService,
} from '../../../platform/index.js';
import { guildJoined } from '../../core/guilds/index.js';
import type { OpenCycle } from './earning/tally.js';
import { nextCycleEnd } from './schedule.js';
import { Cycle } from './voltage.entities.js';
import { voltageFeature } from './voltage.feature.js';

export const endCycle = defineJob({
  name: 'voltage.end_cycle',
  title: 'Closing the cycle',
  payload: z.object({ number: z.int() }),
  // Thousands of cycles end at one instant, and must not stand in line with what a person waits for.
  queue: { name: 'cycles', concurrency: 4, urgency: 'timely_messages' },
  maxAttempts: Infinity,
});

const SCHEDULE_SETTINGS = ['cycle_weekday', 'cycle_time', 'time_zone'];

/** Each guild has exactly one open cycle, and one job that is due at its end. */
@Injectable()
export class CyclesService {
  constructor(
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  current({ db, guildId }: GuildContext): Promise<Cycle> {
    return db.em.findOneOrFail(Cycle, { guildId, closedAt: null });
  }

  /** Keeps these guilds' open cycles from closing until the transaction ends. */
  async holdOpen({ db }: Context, guildIds: readonly string[]): Promise<Map<string, OpenCycle>> {
    const held = new Map<string, OpenCycle>();
    let missing = guildIds;
    // A cycle that closes while this waits for it drops out, and its successor shows on a new look.
    for (let look = 0; look < 3 && missing.length > 0; look += 1) {
      const cycles = await db.rows(sql<OpenCycle>`
        select guild_id, number, millis_of(starts_at) as starts_at, millis_of(ends_at) as ends_at
        from voltage_cycles where guild_id = any (${idArray(missing)}) and closed_at is null
        order by guild_id for share`);
      for (const cycle of cycles) held.set(cycle.guildId, cycle);
      missing = missing.filter((guildId) => !held.has(guildId));
    }
    return held;
  }

  /** Opens a cycle that ends at the first scheduled time from now on, so missed weeks are skipped. */
  async open(tx: GuildContext, number: number, startsAt: Date): Promise<void> {
    const endsAt = await this.nextEnd(tx);
    const opened = await tx.db.run(sql`
      insert into voltage_cycles (guild_id, number, starts_at, ends_at)
      values (${tx.guildId}, ${number}, ${startsAt}, ${endsAt})
      on conflict do nothing`);
    if (opened > 0) await this.outbox.add(tx, endCycle, { number }, { dueAt: endsAt, key: 'end' });
  }

  @On(guildJoined)
  openFirst(tx: GuildContext): Promise<void> {
    return this.open(tx, 1, this.clock.now());
  }

  @On(settingsChanged)
  async reschedule(tx: GuildContext, { changes }: SettingsChange): Promise<void> {
    if (!SCHEDULE_SETTINGS.some((key) => key in changes)) return;
    const endsAt = await this.nextEnd(tx);
    const moved = await tx.db.maybeOne(sql<{ number: number }>`
      update voltage_cycles set ends_at = ${endsAt}
      where guild_id = ${tx.guildId} and closed_at is null and ends_at > ${this.clock.now()}
      returning number`);
    if (moved) await this.outbox.add(tx, endCycle, moved, { dueAt: endsAt, key: 'end' });
  }

  private async nextEnd(ctx: GuildContext): Promise<Date> {
    const standing = await this.standings.of(ctx);
    const { cycle_weekday: weekday, cycle_time: time } = standing.settings(voltageFeature);
    return nextCycleEnd(this.clock.now(), {
      weekday,
      time,
      timeZone: standing.settings(generalFeature).time_zone,
    });
  }
}
