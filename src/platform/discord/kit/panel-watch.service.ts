import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock, HOUR, MINUTE } from '../../clock.js';
import { idArray } from '../../database/tables.js';
import { HooksService, On } from '../../features/hooks.service.js';
import { OutboxService } from '../../outbox/outbox.service.js';
import { type JobQueue, QUEUES } from '../../outbox/queues.js';
import { ProblemsService } from '../../problems/problems.service.js';
import { onBehalfOf, type SystemContext } from '../../tenancy/context.js';
import { type DiscordEvent, eventBatch } from '../events.js';
import { needToPost, subjectLookup, threadLookup } from '../obstacles/obstacle.js';
import {
  deletedPanelProblem,
  type PanelKey,
  PanelsService,
  redrawOf,
  redrawPanel,
} from './panels.service.js';

/** More than this in an hour is a person who means it, or another bot that clears the channel. */
const DELETIONS_UNDONE = 2;
/** By then a leaderboard has been edited anyway, and needs no check. */
const CHECK_AFTER_MS = 15 * MINUTE;

type Found = PanelKey & { readonly guildId: string };

/** Notices that a panel's message was deleted or put out of sight, and has it drawn again. */
@Injectable()
export class PanelWatchService {
  /** Guilds where this process has already looked for panels in doubt. */
  private readonly lookedAt = new Set<string>();

  constructor(
    private readonly panels: PanelsService,
    private readonly problems: ProblemsService,
    private readonly outbox: OutboxService,
    private readonly hooks: HooksService,
    private readonly clock: Clock,
  ) {}

  @On(eventBatch)
  async watch(tx: SystemContext, events: readonly DiscordEvent[]): Promise<void> {
    const messages = { guildIds: new Set<string>(), ids: new Array<string>() };
    const channels = { guildIds: new Set<string>(), ids: new Array<string>() };
    const unobserved = new Set<string>();
    const active = new Set<string>();
    for (const event of events) {
      if (event.kind === 'message') {
        if (!this.lookedAt.has(event.guildId)) active.add(event.guildId);
      } else if (event.kind === 'messages_deleted') {
        messages.guildIds.add(event.guildId);
        messages.ids.push(...event.messageIds);
      } else if (event.kind === 'guild_available') {
        unobserved.add(event.guildId);
        this.lookedAt.delete(event.guildId);
      } else if (event.kind === 'channel_deleted' || event.kind === 'channels_saved') {
        const closed = closedChannelIds(event);
        if (closed.length > 0) channels.guildIds.add(event.guildId);
        channels.ids.push(...closed);
      }
    }

    if (messages.ids.length > 0) await this.bringBack(tx, messages.guildIds, messages.ids);
    if (channels.ids.length > 0) {
      const threads = await this.hooks.run(threadLookup, tx, [...channels.guildIds], channels.ids);
      const closed = sql`channel_id = any (${idArray(channels.ids.concat(...threads))})`;
      await this.redraw(
        tx,
        await this.doubt(tx, channels.guildIds, closed),
        QUEUES.cosmeticMessages,
      );
    }
    if (unobserved.size > 0) await this.doubt(tx, unobserved, sql`digest is not null`);
    if (active.size > 0) await this.checkDoubted(tx, active);
  }

  private async bringBack(tx: SystemContext, guildIds: Set<string>, messageIds: string[]) {
    const deleted = await tx.db.rows(sql<Found & { channelId: string; deletions: number }>`
      update panels
      set message_id = null, digest = null, deleted_at = ${this.clock.now()},
        deletions = case when deleted_at > ${this.clock.after(-HOUR)} then deletions + 1 else 1 end
      where guild_id = any (${idArray(guildIds)}) and message_id = any (${idArray(messageIds)})
        and not is_retired
      returning guild_id, kind, key, channel_id, deletions`);
    const isUndone = ({ deletions }: { deletions: number }) => deletions <= DELETIONS_UNDONE;
    await this.redraw(tx, deleted.filter(isUndone), QUEUES.timelyMessages);

    for (const panel of deleted.filter((candidate) => !isUndone(candidate))) {
      const ctx = onBehalfOf(tx, panel.guildId);
      const [where] = await this.hooks.run(subjectLookup, ctx, needToPost(panel.channelId));
      await this.problems.raise(ctx, {
        key: deletedPanelProblem(panel),
        code: 'panel_deleted',
        message: `${this.panels.titleOf(panel.kind)} keeps being deleted from ${where ?? 'its channel'}, so it stays away until it next changes.`,
        fix: 'If another bot clears that channel, tell it to leave this message, or post the panel somewhere else.',
      });
    }
  }

  /** A panel without a digest is edited at its next drawing, which shows whether it is still there. */
  private doubt(tx: SystemContext, guildIds: Set<string>, which: ReturnType<typeof sql>) {
    return tx.db.rows(sql<Found>`
      update panels set digest = null
      where guild_id = any (${idArray(guildIds)}) and ${which} and not is_retired
      returning guild_id, kind, key`);
  }

  /** A deletion during a gap sends no event. A quiet guild's panels cost nothing until someone writes. */
  private async checkDoubted(tx: SystemContext, guildIds: Set<string>): Promise<void> {
    const doubted = await tx.db.rows(sql<Found>`
      select guild_id, kind, key from panels
      where guild_id = any (${idArray(guildIds)}) and digest is null and message_id is not null`);
    const dueAt = this.clock.after(CHECK_AFTER_MS);
    await this.outbox.addMany(
      tx,
      redrawPanel,
      doubted.map(({ guildId, kind, key }) => ({
        ...redrawOf({ kind, key }),
        guildId,
        dueAt,
        key: `check:${kind}:${key}`,
        queue: QUEUES.upkeep,
      })),
    );
    tx.db.afterCommit(() => guildIds.forEach((guildId) => this.lookedAt.add(guildId)));
  }

  private redraw(tx: SystemContext, panels: readonly Found[], queue: JobQueue): Promise<void> {
    const requests = panels.map((panel) => ({
      ...redrawOf(panel),
      guildId: panel.guildId,
      queue,
      keepWaiting: true,
    }));
    return this.outbox.addMany(tx, redrawPanel, requests);
  }
}

function closedChannelIds(event: DiscordEvent): string[] {
  if (event.kind === 'channel_deleted') return [event.channelId];
  if (event.kind !== 'channels_saved') return [];
  return event.channels
    .filter(({ isArchived, isHidden }) => isArchived || isHidden)
    .map(({ id }) => id);
}
