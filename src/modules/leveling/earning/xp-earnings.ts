import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  type Context,
  defineJob,
  generalFeature,
  type GuildContext,
  Handles,
  type JobRun,
  inOverlappingParts,
  inTransaction,
  On,
  Outbox,
  RetryLater,
  SECOND,
  type Standing,
  Standings,
  type SystemContext,
  toHundredths,
} from '../../../platform/index.js';
import { activityBatch, type GuildActivity, inRounds } from '../../guilds/index.js';
import { guildsInBulkChange } from '../bulk-lock.js';
import { curveOf, levelingFeature } from '../leveling.feature.js';
import { periodsAt } from '../periods.js';
import { type LevelUp, Progression } from '../progression.js';
import { type Gain, gainSchema, saveGains, type Terms } from './gain-store.js';
import { gainsOf } from './gains.js';
import { MessagePoints, type Owed } from './message-points.js';

const payLater = defineJob({
  name: 'leveling.pay_later',
  title: 'Adding XP',
  payload: z.array(gainSchema),
});

interface Earned {
  readonly terms: Terms;
  readonly gains: readonly Gain[];
}

/** Turns activity into XP, in the gateway's batch. */
@Injectable()
export class XpEarnings {
  constructor(
    private readonly progression: Progression,
    private readonly messagePoints: MessagePoints,
    private readonly standings: Standings,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  @On(activityBatch)
  async record(tx: SystemContext, guilds: readonly GuildActivity[]): Promise<void> {
    const earned = guilds
      .map((guild) => ({
        terms: this.termsOf(guild.standing),
        gains: gainsOf(guild, guild.standing.settings(levelingFeature)),
      }))
      .filter(({ gains }) => gains.length > 0);
    if (earned.length === 0) return;

    const busy = await guildsInBulkChange(
      tx,
      earned.map(({ terms }) => terms.guildId),
    );
    const waiting = earned.filter(({ terms }) => busy.has(terms.guildId));
    await this.outbox.addMany(
      tx,
      payLater,
      waiting.map(({ terms, gains }) => ({ guildId: terms.guildId, payload: gains })),
    );
    await this.pay(
      tx,
      earned.filter(({ terms }) => !busy.has(terms.guildId)),
    );
  }

  @Handles(payLater)
  payLater(ctx: GuildContext, gains: Gain[], run: JobRun): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      if ((await guildsInBulkChange(tx, [tx.guildId])).size > 0) throw new RetryLater(SECOND);
      if (await this.outbox.finishNow(tx, run))
        await this.pay(tx, [{ terms: this.termsOf(await this.standings.of(tx)), gains }]);
    });
  }

  private async pay(tx: Context, earned: readonly Earned[]): Promise<void> {
    const levelUps: LevelUp[] = [];
    const owed: Owed[] = [];
    await inOverlappingParts(
      earned,
      ({ gains }) => gains.length,
      async (part) => {
        const byGuild = new Map(part.map((guild) => [guild.terms.guildId, guild]));
        for (const kind of gainSchema.shape.kind.options) {
          for (const round of inRounds(
            part.map(({ gains }) => gains.filter((gain) => gain.kind === kind)),
          )) {
            const terms = [...new Set(round.map(({ guildId }) => guildId))].flatMap(
              (guildId) => byGuild.get(guildId)?.terms ?? [],
            );
            for (const { guildId, userId, isLevelUp } of await saveGains(
              tx.db,
              kind,
              round,
              terms,
            )) {
              const guild = byGuild.get(guildId);
              const amount = kind === 'message' ? guild?.terms.pointsPerMessage : undefined;
              if (amount) owed.push({ guildId, userId, amount });
              if (isLevelUp)
                levelUps.push({
                  guildId,
                  userId,
                  channelId: guild?.gains.findLast((gain) => gain.userId === userId)?.channelId,
                });
            }
          }
        }
      },
    );
    await this.messagePoints.owe(tx, owed);
    await this.progression.settleSoon(tx, levelUps);
  }

  private termsOf(standing: Standing): Terms {
    const settings = standing.settings(levelingFeature);
    return {
      guildId: standing.tenant.guildId,
      cooldownMs: settings.cooldown_seconds * SECOND,
      allowance: settings.cooldown_messages,
      firstLevelXp: curveOf(settings).xpFor(1),
      pointsPerMessage: toHundredths(settings.points_per_message),
      ...periodsAt(standing.settings(generalFeature).time_zone, this.clock.millis()),
    };
  }
}
