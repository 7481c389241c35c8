import { hash } from 'node:crypto';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { z } from 'zod';
import { Clock, DAY } from '../../clock.js';
import {
  Catalog,
  decorator,
  type DecoratorFor,
  indexByName,
  type Marked,
  Marks,
} from '../../features/catalog.js';
import { defineJob, Handles, type JobRun } from '../../outbox/job.js';
import { Outbox } from '../../outbox/outbox.js';
import { type GuildContext, inTransaction } from '../../tenancy/context.js';
import { Standings } from '../../tenancy/standings.js';
import { ChannelDelivery } from '../messages/channel-delivery.js';
import { Messenger } from '../messages/messenger.js';
import type { Message } from '../views/message.js';
import { render } from '../views/render.js';
import { PlacedPanel } from './kit.entities.js';

/** A kind of lasting message. A guild has one for each key, such as a raffle's id. */
export interface Panel {
  readonly kind: string;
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
const redraw = defineJob({
  name: 'discord.redraw_panel',
  title: 'Refreshing a panel',
  payload: panelKey,
});

const forget = defineJob({
  name: 'discord.forget_panel',
  title: 'Retiring a panel',
  payload: panelKey,
});

/** Keeps lasting messages current. One that someone deletes is posted again at its next change. */
@Injectable()
export class Panels implements OnModuleInit {
  private painters = new Map<string, Marked<{ panel: Panel; draw: Draw }>>();

  constructor(
    private readonly catalog: Catalog,
    private readonly outbox: Outbox,
    private readonly delivery: ChannelDelivery,
    private readonly messenger: Messenger,
    private readonly standings: Standings,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    this.painters = indexByName(
      'panel',
      this.catalog.find(painters),
      ({ entry }) => entry.panel.kind,
    );
  }

  /** Posts the panel in a channel, and deletes it from wherever it was. */
  place(ctx: GuildContext, panel: Panel, channelId: string, key = ''): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await this.remove(tx, panel, key);
      await tx.db.em.insert(PlacedPanel, { guildId: tx.guildId, kind: panel.kind, key, channelId });
      await this.refresh(tx, panel, key);
    });
  }

  async remove(ctx: GuildContext, { kind }: Panel, key = ''): Promise<void> {
    const where = { guildId: ctx.guildId, kind, key };
    const placed = await ctx.db.em.findOne(PlacedPanel, where);
    if (!placed) return;
    await ctx.db.em.nativeDelete(PlacedPanel, where);
    if (placed.messageId) await this.messenger.remove(ctx, placed.channelId, placed.messageId);
  }

  /** Any number of calls before the next redraw make one. */
  refresh(ctx: GuildContext, { kind }: Panel, key = ''): Promise<void> {
    return this.outbox.add(ctx, redraw, { kind, key }, { key: `${kind}:${key}` });
  }

  /** Draws the panel of something that is over. Its message stays, and is soon no longer tracked. */
  async retire(ctx: GuildContext, panel: Panel, key: string): Promise<void> {
    await this.refresh(ctx, panel, key);
    await this.outbox.add(
      ctx,
      forget,
      { kind: panel.kind, key },
      { dueAt: this.clock.after(7 * DAY) },
    );
  }

  @Handles(forget)
  async forget({ db, guildId }: GuildContext, which: z.infer<typeof panelKey>): Promise<void> {
    await db.em.nativeDelete(PlacedPanel, { guildId, ...which });
  }

  @Handles(redraw)
  async redraw(
    ctx: GuildContext,
    { kind, key }: z.infer<typeof panelKey>,
    run: JobRun,
  ): Promise<void> {
    const placed = await ctx.db.em.findOne(PlacedPanel, { guildId: ctx.guildId, kind, key });
    const painter = this.painters.get(kind);
    if (!placed || !painter) return;
    const { panel, draw } = painter.entry;
    if (panel.everyMs) {
      const next = {
        key: `${kind}:${key}`,
        dueAt: this.clock.after(panel.everyMs),
        keepWaiting: true,
      };
      await this.outbox.add(ctx, redraw, { kind, key }, next);
    }

    const standing = await this.standings.of(ctx);
    if (!standing.runs(painter.feature)) return;
    const message = await draw.call(painter.instance, ctx, key);
    const digest = hash('sha256', JSON.stringify(render(message, standing)));
    if (digest === placed.digest) return;

    const { channelId } = placed;
    const edit = placed.messageId
      ? await this.delivery.edit(ctx, channelId, placed.messageId, message)
      : 'gone';
    if (edit === 'blocked') return;
    const messageId =
      edit === 'gone'
        ? await this.delivery.post(ctx, channelId, message, run.nonce)
        : placed.messageId;
    if (!messageId) return;

    const isStillThere = await ctx.db.em.nativeUpdate(
      PlacedPanel,
      { guildId: ctx.guildId, kind, key, channelId },
      { messageId, digest },
    );
    if (!isStillThere) await this.messenger.remove(ctx, channelId, messageId);
  }
}
