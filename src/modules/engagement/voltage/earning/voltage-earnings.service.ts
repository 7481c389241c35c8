import { Injectable } from '@nestjs/common';
import {
  Clock,
  type Context,
  type GuildContext,
  Hook,
  HooksService,
  inOverlappingParts,
  inTransaction,
  On,
  StandingsService,
  UsedLimitsService,
} from '../../../../platform/index.js';
import { VoltageBansService } from '../../../core/voltage-bans/index.js';
import {
  activityBatch,
  GuildDirectoryService,
  type MessageActivity,
  type ReactionActivity,
} from '../../../core/guilds/index.js';
import { CyclesService } from '../cycles.service.js';
import { voltageFeature } from '../voltage.feature.js';
import { offersOf, saveMessages } from './message.store.js';
import { isShutOutByRole } from './rules.js';
import { Tally } from './tally.js';
import { type Earnable, loadCountedReactions, loadPaces, saveTallies } from './tally.store.js';
import { countedReactions, messageCooldown, reactionCooldown } from '../voltage-limits.js';

/** Scores may have risen in these guilds. Runs in that transaction. */
export const voltageEarned = new Hook<[tx: Context, guildIds: readonly string[]]>();

export interface Award {
  readonly userId: string;
  readonly voltage: number;
  /** Shown in the status, such as `game`. */
  readonly source: string;
}

/** Turns activity into voltage. */
@Injectable()
export class VoltageEarningsService {
  constructor(
    private readonly cycles: CyclesService,
    private readonly bans: VoltageBansService,
    private readonly directory: GuildDirectoryService,
    private readonly standings: StandingsService,
    private readonly hooks: HooksService,
    private readonly clock: Clock,
    private readonly usedLimits: UsedLimitsService,
  ) {}

  /** Call it in a transaction. Its statements are set-based, whatever the number of guilds. */
  @On(activityBatch)
  async record(tx: Context, all: readonly Earnable[]): Promise<void> {
    const guilds: Earnable[] = [];
    for (const guild of all) {
      const { messages, reactions, voice, standing } = guild;
      if (messages.length + reactions.length + voice.length === 0) continue;
      guilds.push(standing.limitsUsedUntil.size > 0 ? await this.withinLimits(tx, guild) : guild);
    }
    if (guilds.length === 0) return;
    const now = this.clock.millis();
    const tallies = await this.openTallies(tx, guilds);
    const counted = guilds.flatMap((guild) => {
      const tally = tallies.get(guild.guildId);
      return tally ? [{ guild, tally }] : [];
    });

    await inOverlappingParts(
      counted,
      ({ guild }) => guild.messages.length,
      (part) =>
        saveMessages(
          tx.db,
          part.map(({ guild, tally }) => offersOf(guild.messages, tally, now)),
        ),
    );

    const others = counted.filter(({ guild }) => guild.reactions.length + guild.voice.length > 0);
    const activity = others.map(({ guild }) => guild);
    await loadCountedReactions(tx.db, activity, tallies);
    await loadPaces(tx.db, activity, tallies, now);
    await saveTallies(
      tx.db,
      others.map(({ guild, tally }) => tally.add(guild)),
    );

    const active = counted.filter(
      ({ guild, tally }) => guild.messages.length + tally.sources.length > 0,
    );
    await this.hooks.run(
      voltageEarned,
      tx,
      active.map(({ guild }) => guild.guildId),
    );
  }

  /** Adds a fixed amount, with no multiplier or cooldown. Returns what the member really got. */
  award(ctx: GuildContext, { userId, voltage, source }: Award): Promise<number> {
    return inTransaction(ctx, async (tx) => {
      const standing = await this.standings.of(tx);
      const roleIds = (await this.directory.member(tx, userId))?.roleIds ?? [];
      if (
        !standing.runs(voltageFeature) ||
        isShutOutByRole(standing.settings(voltageFeature), roleIds)
      )
        return 0;
      if (await this.bans.active(tx, userId)) return 0;

      const tallies = [
        ...(await this.openTallies(tx, [{ guildId: tx.guildId, standing }])).values(),
      ];
      for (const tally of tallies) tally.earn(userId, this.clock.millis(), voltage, source, '0');
      await saveTallies(tx.db, tallies);
      await this.hooks.run(voltageEarned, tx, [tx.guildId]);
      return voltage;
    });
  }

  /** Leaves out what would earn only because an erasure removed the rows that rule it out. */
  private async withinLimits(tx: Context, guild: Earnable): Promise<Earnable> {
    const { standing } = guild;
    const sent = ({ member, at }: MessageActivity | ReactionActivity) => ({
      userId: member.userId,
      at,
    });
    const messages = await this.usedLimits.allowed(
      tx,
      standing,
      messageCooldown,
      guild.messages,
      sent,
    );
    const rested = await this.usedLimits.allowed(
      tx,
      standing,
      reactionCooldown,
      guild.reactions,
      sent,
    );
    const reactions = await this.usedLimits.allowed(
      tx,
      standing,
      countedReactions,
      rested,
      (one) => ({ ...sent(one), subjectId: one.messageId }),
    );
    return { ...guild, messages, reactions };
  }

  private async openTallies(
    tx: Context,
    guilds: readonly Pick<Earnable, 'guildId' | 'standing'>[],
  ): Promise<Map<string, Tally>> {
    const cycles = await this.cycles.holdOpen(
      tx,
      guilds.map(({ guildId }) => guildId),
    );
    const banned = await this.bans.bannedIn(tx, cycles.keys());
    const tallies = new Map<string, Tally>();
    for (const { guildId, standing } of guilds) {
      const cycle = cycles.get(guildId);
      if (!cycle) throw new Error(`Guild ${guildId} has no open cycle.`);
      tallies.set(
        guildId,
        new Tally(
          cycle,
          standing.settings(voltageFeature),
          (userId) => !banned.get(guildId, userId),
        ),
      );
    }
    return tallies;
  }
}
