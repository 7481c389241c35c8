import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  generalFeature,
  type GuildContext,
  Handles,
  inTransaction,
  On,
  Outbox,
  type SettingsChange,
  settingsChanged,
  Standings,
} from '../../../platform/index.js';
import { economyFeature } from '../economy.feature.js';
import { nextAnniversary, zoneOf } from '../periods.js';
import { type Reset, ScheduledReset } from './reset.entities.js';
import { Resets, wasReset } from './resets.js';

const resetWhenDue = defineJob({
  name: 'economy.reset',
  title: 'Resetting the points',
  payload: z.object({}),
});

export interface ResetSchedule {
  readonly intervalMonths: number;
  readonly lastAt: Date | null;
  /** None while the automatic reset is off. */
  readonly nextAt: Date | null;
}

@Injectable()
export class AutoResets {
  constructor(
    private readonly resets: Resets,
    private readonly standings: Standings,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  async schedule(ctx: GuildContext): Promise<ResetSchedule> {
    const [last] = await this.resets.list(ctx, { limit: 1 });
    return {
      intervalMonths: (await this.standings.of(ctx)).settings(economyFeature).reset_interval_months,
      lastAt: last?.createdAt ?? null,
      nextAt: (await this.planned(ctx))?.dueAt ?? null,
    };
  }

  @On(settingsChanged)
  async follow(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    if (feature !== economyFeature && !(feature === generalFeature && changes.time_zone)) return;
    await this.resets.takeTurn(tx);
    await this.plan(tx, (await this.planned(tx))?.anchorAt);
  }

  @On(wasReset)
  async startOver(tx: GuildContext, { isAutomatic, createdAt }: Reset): Promise<void> {
    if (!isAutomatic) await this.plan(tx, createdAt);
  }

  /** However many dates were missed, one reset runs. A guild without the tier keeps its points. */
  @Handles(resetWhenDue)
  run(ctx: GuildContext): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await this.resets.takeTurn(tx);
      const planned = await this.planned(tx);
      if (!planned || planned.dueAt > this.clock.now()) return;
      if ((await this.standings.of(tx)).runs(economyFeature))
        await this.resets.reset(tx, 'Scheduled reset', true);
      await this.plan(tx, planned.anchorAt);
    });
  }

  private planned({ db, guildId }: GuildContext) {
    return db.em.findOne(ScheduledReset, { guildId });
  }

  private async plan(tx: GuildContext, anchorAt = this.clock.now()): Promise<void> {
    const { db, guildId } = tx;
    const standing = await this.standings.of(tx);
    const settings = standing.settings(economyFeature);
    await db.em.nativeDelete(ScheduledReset, { guildId });
    if (!settings.auto_reset) return this.outbox.cancel(tx, resetWhenDue, 'next');

    const dueAt = nextAnniversary(
      anchorAt,
      settings.reset_interval_months,
      this.clock.now(),
      zoneOf(standing),
    );
    await db.em.insert(ScheduledReset, { guildId, anchorAt, dueAt });
    await this.outbox.add(tx, resetWhenDue, {}, { key: 'next', dueAt });
  }
}
