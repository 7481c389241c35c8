import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  card,
  Clock,
  type Context,
  defineJob,
  definePanel,
  Draws,
  type GuildContext,
  Handles,
  inTransaction,
  type JobRun,
  type Message,
  On,
  OutboxService,
  panelLane,
  PanelsService,
  QUEUES,
  SECOND,
  type SettingsChange,
  settingsChanged,
  type Standing,
  StandingsService,
  type SystemContext,
} from '../../../platform/index.js';
import { banChanged } from '../../core/voltage-bans/index.js';
import { activityBatch, type GuildActivity, RoleGrantsService } from '../../core/guilds/index.js';
import {
  cycleClosed,
  VoltageService,
  VoltageCardsService,
  voltageEarned,
  voltageFeature,
} from '../voltage/index.js';
import { rewardsFeature } from './rewards.feature.js';

export const HIGH_VOLTAGE_ROLE = 'rewards.high_voltage';
export const CHAMPION_ROLE = 'rewards.champion';
/** The shortest time between two edits. When Discord's budget is tight, the wait for a turn adds to it. */
const REFRESH_AFTER_MS = 25 * SECOND;

const leaderboardPanel = definePanel({
  kind: 'leaderboard',
  title: 'The live leaderboard',
  isCosmetic: true,
});
const refresh = defineJob({
  name: 'rewards.refresh_standings',
  title: 'Refreshing the leaderboard',
  payload: z.object({}),
  queue: QUEUES.cosmeticMessages,
});
const lane = panelLane(leaderboardPanel);

function followsTheBoard(standing: Standing): boolean {
  const settings = standing.settings(rewardsFeature);
  return (
    standing.runs(rewardsFeature) &&
    Boolean(
      settings.leaderboard_channel_id ?? settings.high_voltage_role_id ?? settings.champion_role_id,
    )
  );
}

/** Keeps the leaderboard message, the High Voltage role and the champion role in step with the board. */
@Injectable()
export class LiveStandingsService {
  constructor(
    private readonly voltage: VoltageService,
    private readonly cards: VoltageCardsService,
    private readonly roles: RoleGrantsService,
    private readonly panels: PanelsService,
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  @On(voltageEarned)
  async refreshSoon(tx: Context, guildIds: readonly string[]): Promise<void> {
    const dueAt = this.clock.after(REFRESH_AFTER_MS);
    const following = [...(await this.standings.many(tx, guildIds)).values()].filter(
      followsTheBoard,
    );
    const requests = following.map(({ tenant }) => ({
      guildId: tenant.guildId,
      payload: {},
      key: 'soon',
      lane,
      keepWaiting: true,
      dueAt,
    }));
    await this.outbox.addMany(tx, refresh, requests);
  }

  @On(activityBatch)
  followDepartures(tx: SystemContext, guilds: readonly GuildActivity[]): Promise<void> {
    const changed = guilds.filter(
      ({ departures, arrivals }) => departures.length + arrivals.length > 0,
    );
    return this.refreshSoon(
      tx,
      changed.map(({ guildId }) => guildId),
    );
  }

  @On(banChanged)
  @On(cycleClosed)
  async refreshNow(tx: GuildContext): Promise<void> {
    if (followsTheBoard(await this.standings.of(tx)))
      await this.outbox.add(tx, refresh, {}, { key: 'now', lane });
  }

  @On(settingsChanged)
  async followSettings(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    if (feature !== rewardsFeature) return this.refreshNow(tx);
    const channelId = (await this.standings.of(tx)).settings(rewardsFeature).leaderboard_channel_id;
    if ('leaderboard_channel_id' in changes) {
      await (channelId
        ? this.panels.placeWhenPossible(tx, leaderboardPanel, channelId)
        : this.panels.remove(tx, leaderboardPanel));
    }
    // Also when nothing follows the board any more, so that a role that was unset is taken back.
    await this.outbox.add(tx, refresh, {}, { key: 'now', lane });
  }

  @Handles(refresh)
  async refresh(ctx: GuildContext, _payload: object, run: JobRun): Promise<void> {
    await inTransaction(ctx, async (tx) => {
      const standing = await this.standings.of(tx);
      if (!standing.runs(rewardsFeature)) return;
      const settings = standing.settings(rewardsFeature);

      const leaders = await this.voltage.leaderboard(tx, {
        limit: standing.settings(voltageFeature).winner_count,
      });
      await this.grant(tx, HIGH_VOLTAGE_ROLE, settings.high_voltage_role_id, leaders);
      const champion = await this.voltage.champion(tx);
      await this.grant(tx, CHAMPION_ROLE, settings.champion_role_id, champion ? [champion] : []);
    });
    // In this job's own turn, or the board would wait for two.
    await this.panels.redraw(ctx, { kind: leaderboardPanel.kind, key: '' }, run);
  }

  @Draws(leaderboardPanel)
  async draw(ctx: GuildContext): Promise<Message> {
    return card(await this.cards.leaderboard(ctx));
  }

  private async grant(
    tx: GuildContext,
    source: string,
    roleId: string | null,
    holders: readonly { userId: string }[],
  ): Promise<void> {
    const grants = roleId ? holders.map(({ userId }) => ({ userId, roleId })) : [];
    await this.roles.replace(tx, source, grants, undefined, QUEUES.cosmeticRoles);
  }
}
