import { setTimeout as sleep } from 'node:timers/promises';
import type { INestApplication } from '@nestjs/common';
import { sql } from 'kysely';
import { GatewayService } from '../../gateway/gateway.service.js';
import { rewardsFeature } from '../../modules/engagement/rewards/index.js';
import { VoltageService } from '../../modules/engagement/voltage/index.js';
import { DAY, HOUR, MINUTE, ScopesService, SECOND, SettingsService } from '../../platform/index.js';
import type { DemoGuild } from '../demo.js';
import type { MovableClock } from '../movable-clock.js';
import type { Action, Result } from './shapes.js';

const STEPS = { minute: MINUTE, hour: HOUR, day: DAY };
/** Time for the gateway to read and commit what was just sent. */
const SETTLE_MS = 300;

/** Moves the sandbox's clock, and keeps it moved: stored data must never lie in the future. */
export class TimeTravel {
  constructor(
    private readonly app: INestApplication,
    private readonly clock: MovableClock,
    private readonly demos: readonly DemoGuild[],
  ) {}

  /** Takes up where the last run left the clock. */
  async resume(): Promise<void> {
    const { db } = this.app.get(ScopesService).system();
    await db.run(sql`
      create schema if not exists sandbox;
      create table if not exists sandbox.jumps (millis bigint not null)`);
    const { millis } = await db.one(
      sql<{ millis: number }>`select coalesce(sum(millis), 0)::float8 as millis from sandbox.jumps`,
    );
    this.clock.advance(millis);
  }

  async jump({ guild }: DemoGuild, to: Extract<Action, { type: 'jump' }>['to']): Promise<Result> {
    if (to !== 'cycle_end') {
      await this.advance(STEPS[to]);
      return {};
    }
    const ctx = this.app.get(ScopesService).guild(guild.id);
    const { cycle } = await this.app.get(VoltageService).status(ctx);
    await this.advance(Math.max(0, Number(cycle.endsAt) - this.clock.millis()) + SECOND);
    const rewards = await this.app.get(SettingsService).get(ctx, rewardsFeature);
    return { channelId: rewards.announcement_channel_id ?? undefined };
  }

  private async advance(millis: number): Promise<void> {
    // Nobody sits in voice for days, and those who did would outscore everyone.
    const seated = this.demos
      .flatMap(({ guild }) => (millis > HOUR ? [...guild.members.values()] : []))
      .flatMap((person) => {
        const room = person.guild.channels.get(person.voice?.channelId ?? '');
        return room ? [{ person, room }] : [];
      });
    for (const demo of this.demos) demo.stop();
    try {
      for (const { person } of seated) person.leavesVoice();
      await sleep(SETTLE_MS);
      const { db } = this.app.get(ScopesService).system();
      await db.run(sql`insert into sandbox.jumps values (${millis})`);
      this.clock.advance(millis);
      this.app.get(GatewayService).pulse();
    } finally {
      for (const { person, room } of seated) person.joinsVoice(room);
      for (const demo of this.demos) demo.start();
    }
  }
}
