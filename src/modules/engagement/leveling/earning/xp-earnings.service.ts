import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  type Context,
  type Db,
  defineJob,
  generalFeature,
  type GuildContext,
  Handles,
  inOverlappingParts,
  inTransaction,
  type JobRun,
  On,
  OutboxService,
  RetryLater,
  SECOND,
  type Standing,
  StandingsService,
  type SystemContext,
  toHundredths,
  UsedLimitsService,
} from '../../../../platform/index.js';
import {
  activityBatch,
  type GuildActivity,
  inRounds,
  type MessageActivity,
  type ReactionActivity,
} from '../../../core/guilds/index.js';
import { guildsInBulkChange } from '../bulk-lock.js';
import { curveOf, levelingFeature } from '../leveling.feature.js';
import { periodsAt } from '../periods.js';
import { type LevelUp, LevelUpsService } from '../level-ups.service.js';
import { type Gain, gainSchema, saveGains, type Terms } from './gain.store.js';
import { gainsOf } from './gains.js';
import { MessagePointsService, type Owed } from './message-points.service.js';
import { messageCooldown, reactionCooldown } from '../leveling-limits.js';

const payLater = defineJob({
  name: 'leveling.pay_later',
  title: 'Adding XP',
  payload: z.array(gainSchema),
});

interface Earned {
  readonly terms: Terms;
  readonly gains: readonly Gain[];
}

/** What paying leaves to be done. */
interface Due {
  readonly levelUps: LevelUp[];
  readonly owed: Owed[];
}

/** Turns activity into XP, in the gateway's batch. */
@Injectable()
export class XpEarningsService {
  constructor(
    private readonly progression: LevelUpsService,
    private readonly messagePoints: MessagePointsService,
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    private readonly usedLimits: UsedLimitsService,
  ) {}

  @On(activityBatch)
  async record(tx: SystemContext, guilds: readonly GuildActivity[]): Promise<void> {
    const active: GuildActivity[] = [];
    for (const guild of guilds.filter((one) => sizeOf(one) > 0))
      active.push(
        guild.standing.limitsUsedUntil.size > 0 ? await this.withinLimits(tx, guild) : guild,
      );
    if (active.length === 0) return;

    const busy = await guildsInBulkChange(
      tx,
      active.map(({ guildId }) => guildId),
    );
    const waiting = this.earnedBy(active.filter(({ guildId }) => busy.has(guildId)));
    await this.outbox.addMany(
      tx,
      payLater,
      waiting.map(({ terms, gains }) => ({ guildId: terms.guildId, payload: gains })),
    );

    const due: Due = { levelUps: [], owed: [] };
    await inOverlappingParts(
      active.filter(({ guildId }) => !busy.has(guildId)),
      sizeOf,
      (part) => pay(tx.db, this.earnedBy(part), due),
    );
    await this.followUp(tx, due);
  }

  @Handles(payLater)
  payLater(ctx: GuildContext, gains: Gain[], run: JobRun): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      if ((await guildsInBulkChange(tx, [tx.guildId])).size > 0) throw new RetryLater(SECOND);
      if (!(await this.outbox.finishNow(tx, run))) return;
      const due: Due = { levelUps: [], owed: [] };
      await pay(tx.db, [{ terms: this.termsOf(await this.standings.of(tx)), gains }], due);
      await this.followUp(tx, due);
    });
  }

  /** Leaves out what falls within a cooldown that began before an erasure. */
  private async withinLimits(tx: Context, guild: GuildActivity): Promise<GuildActivity> {
    const { standing, messages, reactions } = guild;
    const sent = ({ member, at }: MessageActivity | ReactionActivity) => ({
      userId: member.userId,
      at,
    });
    return {
      ...guild,
      messages: await this.usedLimits.allowed(tx, standing, messageCooldown, messages, sent),
      reactions: await this.usedLimits.allowed(tx, standing, reactionCooldown, reactions, sent),
    };
  }

  private async followUp(tx: Context, { owed, levelUps }: Due): Promise<void> {
    await this.messagePoints.owe(tx, owed);
    await this.progression.settleSoon(tx, levelUps);
  }

  private earnedBy(guilds: readonly GuildActivity[]): Earned[] {
    return guilds
      .map((guild) => ({
        terms: this.termsOf(guild.standing),
        gains: gainsOf(guild, guild.standing.settings(levelingFeature)),
      }))
      .filter(({ gains }) => gains.length > 0);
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

function sizeOf({ messages, reactions, voice }: GuildActivity): number {
  return messages.length + reactions.length + voice.length;
}

async function pay(db: Db, earned: readonly Earned[], due: Due): Promise<void> {
  const byGuild = new Map(earned.map((guild) => [guild.terms.guildId, guild]));
  for (const kind of gainSchema.shape.kind.options) {
    const alike = earned.map(({ gains }) => gains.filter((gain) => gain.kind === kind));
    for (const round of inRounds(alike)) {
      const guildIds = new Set(round.map(({ guildId }) => guildId));
      const terms = [...guildIds].flatMap((guildId) => byGuild.get(guildId)?.terms ?? []);

      for (const { guildId, userId, isLevelUp } of await saveGains(db, kind, round, terms)) {
        const guild = byGuild.get(guildId);
        const amount = kind === 'message' ? guild?.terms.pointsPerMessage : undefined;
        if (amount) due.owed.push({ guildId, userId, amount });
        if (!isLevelUp) continue;
        const channelId = guild?.gains.findLast((gain) => gain.userId === userId)?.channelId;
        due.levelUps.push({ guildId, userId, channelId });
      }
    }
  }
}
