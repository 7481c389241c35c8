import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  generalFeature,
  type GuildContext,
  Handles,
  inTransaction,
  nextAnniversary,
  On,
  OutboxService,
  type SettingsChange,
  settingsChanged,
  StandingsService,
  zoneOf,
} from '../../../platform/index.js';
import { resetsFeature } from './resets.feature.js';
import { type Reset, ScheduledReset } from './resets.entities.js';
import { ResetsService, wasReset } from './resets.service.js';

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
export class AutoResetsService {
  constructor(
    private readonly resets: ResetsService,
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  async schedule(ctx: GuildContext): Promise<ResetSchedule> {
    const [last] = await this.resets.list(ctx, { limit: 1 });
    return {
      intervalMonths: (await this.standings.of(ctx)).settings(resetsFeature).reset_interval_months,
      lastAt: last?.createdAt ?? null,
      nextAt: (await this.planned(ctx))?.dueAt ?? null,
    };
  }

  @On(settingsChanged)
  async follow(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    if (feature !== resetsFeature && !(feature === generalFeature && changes.time_zone)) return;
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
      if ((await this.standings.of(tx)).runs(resetsFeature))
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
    const settings = standing.settings(resetsFeature);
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
