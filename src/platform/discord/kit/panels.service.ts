import { hash } from 'node:crypto';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { z } from 'zod';
import { Clock, DAY } from '../../clock.js';
import {
  CatalogService,
  decorator,
  type DecoratorFor,
  indexByName,
  type Marked,
  Marks,
} from '../../features/catalog.service.js';
import { defineJob, Handles, type JobRequest, type JobRun } from '../../outbox/job.js';
import { OutboxService } from '../../outbox/outbox.service.js';
import { QUEUES } from '../../outbox/queues.js';
import { ProblemsService } from '../../problems/problems.service.js';
import { type GuildContext, inTransaction } from '../../tenancy/context.js';
import { StandingsService } from '../../tenancy/standings.service.js';
import { isRejection } from '../failures.js';
import { ChannelDeliveryService } from '../messages/channel-delivery.service.js';
import { MessengerService } from '../messages/messenger.service.js';
import { needToPost, withEffect } from '../obstacles/obstacle.js';
import { ObstaclesService } from '../obstacles/obstacles.service.js';
import type { Message } from '../views/message.js';
import { render } from '../views/render.js';
import { PlacedPanel } from './kit.entities.js';

/** A kind of lasting message. A guild has one for each key, such as a raffle's id. */
export interface Panel {
  readonly kind: string;
  /** For a problem that admins read: "The shop's panel". */
  readonly title?: string;
  /** Nobody waits for its changes, such as a count of entries. Its first and last drawing come first all the same. */
  readonly isCosmetic?: boolean;
  /** Its last drawing tells a result, so admins are told if its channel is gone by then. */
  readonly tellsResult?: boolean;
  /** Also refresh at this interval, for a panel whose subject gives no notice of a change. */
  readonly everyMs?: number;
}

export function definePanel(spec: Panel): Panel {
  return spec;
}

type Draw = (ctx: GuildContext, key: string) => Promise<Message>;
const painters = new Marks<{ panel: Panel; draw: Draw }>();

/** Renders the panel from the database as it is now. */
export function Draws(panel: Panel): DecoratorFor<Draw> {
  return decorator((prototype, draw) => painters.add(prototype, { panel, draw }));
}

const panelKey = z.object({ kind: z.string(), key: z.string() });
export type PanelKey = z.infer<typeof panelKey>;

export const redrawPanel = defineJob({
  name: 'discord.redraw_panel',
  title: 'Refreshing a panel',
  payload: panelKey,
});
const forget = defineJob({
  name: 'discord.forget_panel',
  title: 'Retiring a panel',
  payload: panelKey,
  queue: QUEUES.bookkeeping,
});

/** Whatever draws a panel runs in its lane, so that it is never posted twice. */
export function panelLane({ kind }: Pick<Panel, 'kind'>, key = ''): string {
  return `panel:${kind}:${key}`;
}

export function redrawOf({ kind, key }: PanelKey): JobRequest<PanelKey> {
  return { payload: { kind, key }, key: `${kind}:${key}`, lane: panelLane({ kind }, key) };
}

export function deletedPanelProblem({ kind, key }: PanelKey): string {
  return `panel:${kind}:${key}`;
}

/** Keeps lasting messages current. One that cannot be drawn now is drawn as soon as it can. */
@Injectable()
export class PanelsService implements OnModuleInit {
  private painters = new Map<string, Marked<{ panel: Panel; draw: Draw }>>();

  constructor(
    private readonly catalog: CatalogService,
    private readonly outbox: OutboxService,
    private readonly delivery: ChannelDeliveryService,
    private readonly messenger: MessengerService,
    private readonly obstacles: ObstaclesService,
    private readonly problems: ProblemsService,
    private readonly standings: StandingsService,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    this.painters = indexByName(
      'panel',
      this.catalog.find(painters),
      ({ entry }) => entry.panel.kind,
    );
  }

  titleOf(kind: string): string {
    return this.painters.get(kind)?.entry.panel.title ?? 'A panel';
  }

  /**
   * Posts the panel in a channel, and deletes it from wherever it was. A command is refused
   * if the bot cannot post there, which also undoes whatever its transaction has taken from a member.
   * A program's request is taken, and its panel appears once it can.
   */
  async place(ctx: GuildContext, panel: Panel, channelId: string, key = ''): Promise<void> {
    if ('channelId' in ctx) await this.obstacles.assertNone(ctx, needToPost(channelId));
    await this.placeWhenPossible(ctx, panel, channelId, key);
  }

  /** For a channel that a setting names, which may be opened to the bot afterwards. */
  placeWhenPossible(ctx: GuildContext, panel: Panel, channelId: string, key = ''): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await this.remove(tx, panel, key);
      await tx.db.em.insert(PlacedPanel, { guildId: tx.guildId, kind: panel.kind, key, channelId });
      await this.outbox.addMany(tx, redrawPanel, [redrawOf({ ...panel, key })]);
    });
  }

  async remove(ctx: GuildContext, { kind }: Panel, key = ''): Promise<void> {
    const where = { guildId: ctx.guildId, kind, key };
    const placed = await ctx.db.em.findOne(PlacedPanel, where);
    if (!placed) return;
    await ctx.db.em.nativeDelete(PlacedPanel, where);
    if (placed.messageId) await this.messenger.remove(ctx, placed.channelId, placed.messageId);
    else await this.problems.resolve(ctx, deletedPanelProblem(placed));
    await this.problems.reconsider(ctx);
  }

  /** Any number of calls before the next redraw make one. */
  refresh(ctx: GuildContext, { kind, isCosmetic }: Panel, key = ''): Promise<void> {
    const pace = isCosmetic ? { queue: QUEUES.cosmeticMessages, keepWaiting: true } : {};
    return this.outbox.addMany(ctx, redrawPanel, [{ ...redrawOf({ kind, key }), ...pace }]);
  }

  /** Draws the panel of something that is over. Its message stays, and is soon no longer tracked. */
  async retire(ctx: GuildContext, { kind }: Panel, key: string): Promise<void> {
    const { db, guildId } = ctx;
    await this.outbox.addMany(ctx, redrawPanel, [redrawOf({ kind, key })]);
    await db.em.nativeUpdate(PlacedPanel, { guildId, kind, key }, { isRetired: true });
    await this.outbox.add(ctx, forget, { kind, key }, { dueAt: this.clock.after(7 * DAY) });
  }

  @Handles(forget)
  async forget(ctx: GuildContext, which: PanelKey): Promise<void> {
    await ctx.db.em.nativeDelete(PlacedPanel, { guildId: ctx.guildId, ...which });
    await this.problems.resolve(ctx, deletedPanelProblem(which));
    await this.problems.reconsider(ctx);
  }

  /** Another job may call this too, if it runs in the panel's lane. */
  @Handles(redrawPanel)
  async redraw(ctx: GuildContext, { kind, key }: PanelKey, run: JobRun): Promise<void> {
    const placed = await ctx.db.em.findOne(PlacedPanel, { guildId: ctx.guildId, kind, key });
    const painter = this.painters.get(kind);
    if (!placed || !painter) return;

    const { panel, draw } = painter.entry;
    if (panel.everyMs) {
      const dueAt = this.clock.after(panel.everyMs);
      await this.outbox.addMany(ctx, redrawPanel, [
        { ...redrawOf(placed), dueAt, keepWaiting: true, queue: QUEUES.cosmeticMessages },
      ]);
    }
    const standing = await this.standings.of(ctx);
    if (!standing.runs(painter.feature)) return;

    const message = await draw.call(painter.instance, ctx, key);
    const digest = hash('sha256', JSON.stringify(render(message, standing)));
    if (digest === placed.digest) return;
    const effect = `${this.titleOf(kind)} could not be ${placed.messageId ? 'updated' : 'posted'}.`;
    const messageId = await this.show(ctx, placed, message, run).catch((error: unknown) => {
      const isOver = placed.isRetired && !panel.tellsResult;
      return isOver && isRejection(error, Code.UnknownChannel) ? null : withEffect(effect)(error);
    });
    if (messageId === null) return this.forget(ctx, { kind, key });

    const { channelId } = placed;
    const isStillThere = await ctx.db.em.nativeUpdate(
      PlacedPanel,
      { guildId: ctx.guildId, kind, key, channelId },
      { messageId, digest },
    );
    if (!isStillThere) await this.messenger.remove(ctx, channelId, messageId);
    if (!placed.messageId) await this.problems.resolve(ctx, deletedPanelProblem(placed));
  }

  private async show(
    ctx: GuildContext,
    { channelId, messageId }: PlacedPanel,
    message: Message,
    { nonce }: JobRun,
  ): Promise<string> {
    if (messageId && (await this.delivery.edit(ctx, channelId, messageId, message)) === 'edited')
      return messageId;
    return this.delivery.post(ctx, channelId, message, nonce, { isRedrawn: true });
  }
}
