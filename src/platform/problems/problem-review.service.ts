import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { HOUR } from '../clock.js';
import { idArray } from '../database/tables.js';
import { DiscordApplicationService } from '../discord/discord-application.service.js';
import { type DiscordEvent, eventBatch, type GuildEvent } from '../discord/events.js';
import { type Need, threadLookup } from '../discord/obstacles/obstacle.js';
import { ObstaclesService } from '../discord/obstacles/obstacles.service.js';
import { Hook, HooksService, On } from '../features/hooks.service.js';
import { Every, Handles } from '../outbox/job.js';
import { OutboxService } from '../outbox/outbox.service.js';
import { wakeInChannels } from '../outbox/parking.js';
import { settingsChanged } from '../settings/settings.service.js';
import type { GuildContext, SystemContext } from '../tenancy/context.js';
import { Problem } from './problem.entities.js';
import { ProblemsService, reviewProblems } from './problems.service.js';

/** Whether a module's own tables still name this role or channel. Settings and panels need no listener. */
export const stillInUse = new Hook<[ctx: GuildContext, id: string], boolean>();

const CHANGES_OF_REACH = new Set<DiscordEvent['kind']>([
  'guild_available',
  'guild_updated',
  'channels_saved',
  'channel_deleted',
  'role_saved',
  'role_deleted',
]);

/** Clears each problem whose cause has gone, which lets the work that was parked on it go on. */
@Injectable()
export class ProblemReviewService {
  constructor(
    private readonly problems: ProblemsService,
    private readonly obstacles: ObstaclesService,
    private readonly application: DiscordApplicationService,
    private readonly outbox: OutboxService,
    private readonly hooks: HooksService,
  ) {}

  @On(eventBatch)
  async followChanges(tx: SystemContext, events: readonly DiscordEvent[]): Promise<void> {
    const changes = events.filter((event) => this.changesReach(event));
    if (changes.length === 0) return;
    const guildIds = changes.map(({ guildId }) => guildId);
    const updated = changes.filter(({ kind }) => kind === 'guild_updated');
    await this.obstacles.forget(
      tx,
      guildIds,
      updated.map(({ guildId }) => guildId),
    );
    const troubled = await this.reviewAll(tx, sql`guild_id = any (${idArray(guildIds)})`);
    if (troubled.length > 0) await this.retryInChannels(tx, troubled, changes);
  }

  @On(settingsChanged)
  followSettings(tx: GuildContext): Promise<void> {
    return this.problems.reconsider(tx);
  }

  /** For causes that end without an event. */
  @Every(HOUR, 'problems.sweep')
  async sweep(ctx: SystemContext): Promise<void> {
    await this.reviewAll(ctx, sql`true`);
  }

  @Handles(reviewProblems)
  async review(ctx: GuildContext): Promise<void> {
    const { db, guildId } = ctx;
    for (const { key, need, effects } of await db.em.find(Problem, { guildId })) {
      if (!need) continue;
      const obstacle = (await this.matters(ctx, key, need))
        ? await this.obstacles.find(ctx, need)
        : undefined;
      if (obstacle?.key === key) {
        const { message, fix } = obstacle;
        const code = need.problemCode ?? obstacle.code;
        await db.em.nativeUpdate(Problem, { guildId, key }, { code, message, fix });
        continue;
      }
      if (obstacle) await this.problems.raise(ctx, obstacle, ...effects);
      await this.problems.resolve(ctx, key);
    }
  }

  private changesReach(event: DiscordEvent): event is GuildEvent {
    if (event.kind === 'member_seen') return event.member.userId === this.application.botUserId;
    return CHANGES_OF_REACH.has(event.kind);
  }

  /** Jobs in one channel need different permissions, so some can go on while its problem stays. */
  private async retryInChannels(tx: SystemContext, guildIds: string[], changes: GuildEvent[]) {
    const saved = changes.flatMap((event) =>
      event.kind === 'channels_saved' ? event.channels.map(({ id }) => id) : [],
    );
    const threads = await this.hooks.run(threadLookup, tx, guildIds, saved);
    const wholeGuildIds = changes
      .filter(
        ({ kind }) => kind === 'role_saved' || kind === 'role_deleted' || kind === 'member_seen',
      )
      .map(({ guildId }) => guildId);
    await wakeInChannels(tx.db, { guildIds, channelIds: saved.concat(...threads), wholeGuildIds });
  }

  /** Names the guilds that have something to review. */
  private async reviewAll(ctx: SystemContext, which: ReturnType<typeof sql>): Promise<string[]> {
    const guilds = await ctx.db.rows(sql<{ guildId: string }>`
      select distinct guild_id from problems where ${which} and need is not null`);
    const requests = guilds.map(({ guildId }) => ({ guildId, payload: {}, key: 'now' }));
    await this.outbox.addMany(ctx, reviewProblems, requests);
    return guilds.map(({ guildId }) => guildId);
  }

  /** Whether a job waits for it, or its role or channel is still set somewhere. */
  private async matters(ctx: GuildContext, key: string, need: Need): Promise<boolean> {
    const { db, guildId } = ctx;
    const id = need.roleId ?? need.channelId ?? null;
    const { isNamed } = await db.one(sql<{ isNamed: boolean }>`
      select exists (select from outbox where guild_id = ${guildId} and parked_on = ${key})
        or exists (
          select from panels where guild_id = ${guildId} and channel_id = ${id} and not is_retired)
        or exists (
          select from module_settings
          where guild_id = ${guildId} and strpos(overrides::text, '"' || ${id}::text || '"') > 0)
        as is_named`);
    return isNamed || (id !== null && (await this.hooks.run(stillInUse, ctx, id)).includes(true));
  }
}
