import { Injectable } from '@nestjs/common';
import {
  Clock,
  type Context,
  type GuildContext,
  Hook,
  Hooks,
  inOverlappingParts,
  inTransaction,
  On,
  Standings,
} from '../../../platform/index.js';
import { Bans } from '../../bans/index.js';
import { activityBatch, Directory } from '../../guilds/index.js';
import { Cycles } from '../cycles.js';
import { voltageFeature } from '../voltage.feature.js';
import { isShutOutByRole } from './rules.js';
import { Tally } from './tally.js';
import { type Earnable, loadCountedReactions, loadPaces, saveTallies } from './tally-store.js';

/** Scores rose in these guilds. Runs in that transaction. */
export const voltageEarned = new Hook<[tx: Context, guildIds: readonly string[]]>();

export interface Award {
  readonly userId: string;
  readonly voltage: number;
  /** Shown in the status, such as `game`. */
  readonly source: string;
}

/** Turns activity into voltage. */
@Injectable()
export class Earnings {
  constructor(
    private readonly cycles: Cycles,
    private readonly bans: Bans,
    private readonly directory: Directory,
    private readonly standings: Standings,
    private readonly hooks: Hooks,
    private readonly clock: Clock,
  ) {}

  /** Call it in a transaction. Its statements are set-based, whatever the number of guilds. */
  @On(activityBatch)
  async record(tx: Context, all: readonly Earnable[]): Promise<void> {
    const guilds = all.filter((guild) => sizeOf(guild) > 0);
    if (guilds.length === 0) return;

    const tallies = await this.openTallies(tx, guilds);
    const banned = await this.bans.bannedIn(tx, tallies.keys());
    await loadCountedReactions(tx.db, guilds, tallies);
    await inOverlappingParts(guilds, sizeOf, async (part) => {
      await loadPaces(tx.db, part, tallies, this.clock.millis());
      const counted = part.flatMap((guild) => {
        const tally = tallies.get(guild.guildId);
        return tally?.add(guild, (userId) => !banned.get(guild.guildId, userId)) ?? [];
      });
      await saveTallies(tx.db, counted);
    });
    await this.announce(tx, [...tallies.values()]);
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
      await this.announce(tx, tallies);
      return voltage;
    });
  }

  private async openTallies(
    tx: Context,
    guilds: readonly Pick<Earnable, 'guildId' | 'standing'>[],
  ): Promise<Map<string, Tally>> {
    const cycles = await this.cycles.holdOpen(
      tx,
      guilds.map(({ guildId }) => guildId),
    );
    const tallies = new Map<string, Tally>();
    for (const { guildId, standing } of guilds) {
      const cycle = cycles.get(guildId);
      if (!cycle) throw new Error(`Guild ${guildId} has no open cycle.`);
      tallies.set(guildId, new Tally(cycle, standing.settings(voltageFeature)));
    }
    return tallies;
  }

  private async announce(tx: Context, tallies: readonly Tally[]): Promise<void> {
    const risen = tallies
      .filter(({ sources }) => sources.length > 0)
      .map(({ cycle }) => cycle.guildId);
    if (risen.length > 0) await this.hooks.run(voltageEarned, tx, risen);
  }
}

function sizeOf({ messages, reactions, voice }: Earnable): number {
  return messages.length + reactions.length + voice.length;
}
