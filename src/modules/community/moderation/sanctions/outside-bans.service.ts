import { Injectable } from '@nestjs/common';
import {
  type APIBan,
  GatewayDispatchEvents as Event,
  type GatewayGuildBanModifyDispatchData,
  PermissionFlagsBits as Can,
  Routes,
} from 'discord-api-types/v10';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  compareIds,
  defineJob,
  type DiscordEvent,
  dispatched,
  eventBatch,
  type GuildContext,
  GuildRestClient,
  Handles,
  id,
  idArray,
  newId,
  On,
  OutboxService,
  QUEUES,
  RetryLater,
  SECOND,
  StandingsService,
  storable,
  type SystemContext,
  truncate,
} from '../../../../platform/index.js';
import { GuildDirectoryService } from '../../../core/guilds/index.js';
import { BANS, Case, IN_DISCORD, isMadeInDiscord } from '../cases/case.entities.js';
import { CasesService } from '../cases/cases.service.js';
import { MAX_REASON } from '../limits.js';
import { moderationFeature } from '../moderation.feature.js';
import { DiscordSanctionsService } from './discord-sanctions.service.js';
import { PendingAction } from './pending-action.entities.js';

const BANS_IN_A_PAGE = 1000;
const RETRY_MS = 5 * SECOND;

const followPayload = z.object({ userId: id, isBanned: z.boolean() });
const followBan = defineJob({
  name: 'moderation.follow_ban',
  title: 'Recording a ban or unban that was made in Discord',
  payload: followPayload,
  queue: QUEUES.upkeep,
});
const compareBans = defineJob({
  name: 'moderation.compare_bans',
  title: "Comparing the cases with Discord's list of bans",
  payload: z.object({ after: z.string() }),
  queue: QUEUES.upkeep,
});

/** Keeps the cases true when someone bans or unbans in Discord, by hand or with another bot. */
@Injectable()
export class OutsideBansService {
  constructor(
    private readonly cases: CasesService,
    private readonly discordSanctions: DiscordSanctionsService,
    private readonly rest: GuildRestClient,
    private readonly directory: GuildDirectoryService,
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  @On(dispatched(Event.GuildBanAdd))
  @On(dispatched(Event.GuildBanRemove))
  async noteEvent(
    tx: SystemContext,
    { t, d }: { t: Event; d: GatewayGuildBanModifyDispatchData },
  ): Promise<void> {
    const payload = { userId: d.user.id, isBanned: t === Event.GuildBanAdd };
    await this.outbox.add(tx, followBan, payload, { guildId: d.guild_id });
  }

  /** A new session or an outage hides the events in between. */
  @On(eventBatch)
  async noteGaps(tx: SystemContext, events: readonly DiscordEvent[]): Promise<void> {
    const guildIds = events.flatMap((event) =>
      event.kind === 'guild_available' ? [event.guildId] : [],
    );
    if (guildIds.length === 0) return;
    const concerned = await tx.db.rows(sql<{ guildId: string }>`
      select distinct guild_id from moderation_cases
      where guild_id = any (${idArray(guildIds)}) and status = 'active'
        and type = any (${BANS}::text[])`);
    const requests = concerned.map(({ guildId }) => ({
      guildId,
      key: '0',
      payload: { after: '0' },
    }));
    await this.outbox.addMany(tx, compareBans, requests);
  }

  /** Discord is asked only where the event and the cases differ, so the bot's own bans cost no call. */
  @Handles(followBan)
  async follow(
    ctx: GuildContext,
    { userId, isBanned }: z.infer<typeof followPayload>,
  ): Promise<void> {
    await this.waitForTurn(ctx, userId);
    const askedAt = this.clock.now();
    const [record] = await this.cases.active(ctx, userId, BANS);
    if (isBanned === (record !== undefined)) return;
    const opensCases = (await this.standings.of(ctx)).runs(moderationFeature);
    if ((!record && !opensCases) || !(await this.mayReadBans(ctx))) return;

    const ban = await this.discordSanctions.readBan(ctx, userId);
    if (
      ban &&
      ((record && isMadeInDiscord(record)) || (await this.discordSanctions.isOurs(ctx, ban)))
    )
      return;
    await this.cases.exclusively(ctx, async (tx) => {
      await this.waitForTurn(tx, userId);
      if (await this.cases.hasChangedSince(tx, userId, askedAt)) throw new RetryLater(RETRY_MS);
      await this.cases.end(tx, { userId, types: BANS }, 'lifted', { isByHand: true });
      if (ban && opensCases) await this.open(tx, ban);
    });
  }

  /** One call for each 1,000 bans, as far as the last user who has an active case. */
  @Handles(compareBans)
  async compare(ctx: GuildContext, { after }: { after: string }): Promise<void> {
    const records = await ctx.db.em.find(Case, {
      guildId: ctx.guildId,
      userId: { $gt: after },
      type: [...BANS],
      status: 'active',
    });
    if (records.length === 0 || !(await this.mayReadBans(ctx))) return;
    const page = await this.rest.get<APIBan[]>(ctx, Routes.guildBans(ctx.guildId), {
      query: new URLSearchParams({ limit: String(BANS_IN_A_PAGE), after }),
      headers: { 'cache-control': 'no-cache' },
    });
    const bans = new Map(page.map((ban) => [ban.user.id, ban]));
    const last =
      page.length === BANS_IN_A_PAGE ? [...bans.keys()].sort(compareIds).at(-1) : undefined;

    for (const record of records) {
      const { userId } = record;
      if (last && compareIds(userId, last) > 0) continue;
      const ban = bans.get(userId);
      if (ban && (isMadeInDiscord(record) || (await this.discordSanctions.isOurs(ctx, ban))))
        continue;
      await this.outbox.add(ctx, followBan, { userId, isBanned: false });
    }
    if (last) await this.outbox.add(ctx, compareBans, { after: last }, { key: last });
  }

  private async open(tx: GuildContext, { user, reason }: APIBan): Promise<void> {
    await this.cases.open(tx, {
      ...IN_DISCORD,
      ref: newId(),
      type: 'ban',
      expiresAt: null,
      earlierTimeout: null,
      userId: user.id,
      userName: storable(user.username),
      reason: reason ? truncate(storable(reason), MAX_REASON) : null,
    });
  }

  /** An action of the bot's own writes its case first. */
  private async waitForTurn({ db, guildId }: GuildContext, userId: string): Promise<void> {
    if ((await db.em.count(PendingAction, { guildId, userId })) > 0) throw new RetryLater(RETRY_MS);
  }

  private async mayReadBans(ctx: GuildContext): Promise<boolean> {
    return (await this.directory.botAuthority(ctx)).has(Can.BanMembers);
  }
}
