import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Blocked,
  card,
  ChannelDeliveryService,
  Clock,
  defineJob,
  defineRefusal,
  EventsService,
  type GuildContext,
  Handles,
  inTransaction,
  type JobRun,
  MessengerService,
  MINUTE,
  On,
  OutboxService,
  ProblemsService,
  render,
  SECOND,
  type SettingsChange,
  settingsChanged,
  type Standing,
  StandingsService,
} from '../../../platform/index.js';
import { Bulletin } from './bulletin.entities.js';
import { minecraftFeature, type MinecraftSettings } from './minecraft.feature.js';
import { statusChanged } from './http/minecraft.schemas.js';
import { statusCard } from './discord/minecraft.views.js';
import { ServerStatusService, type Status } from './server-status.service.js';

export const bulletinOff = defineRefusal(
  'minecraft_bulletin_off',
  'conflict',
  'There is no bulletin',
);

/** An unchanged bulletin is still edited this often, which also finds out that it was deleted. */
const REDRAW_MS = 10 * MINUTE;
/** How often a bulletin looks whether a lapsed tier is back. */
const LAPSED_MS = 10 * MINUTE;
const KEY = 'minecraft:bulletin';

// A server that is down holds a worker for seconds. The guild's lane keeps its runs in turn.
const refresh = defineJob({
  name: 'minecraft.refresh_bulletin',
  title: 'Refreshing the Minecraft bulletin',
  payload: z.object({}),
  queue: { name: 'minecraft', concurrency: 32, urgency: 'cosmetic_messages' },
  maxAttempts: 3,
});

type Drawing = Pick<Bulletin, 'channelId' | 'messageId' | 'digest' | 'drawnAt'>;

function channelOf({ enabled, host, bulletin_channel_id }: MinecraftSettings): string | null {
  return enabled && host ? bulletin_channel_id : null;
}

@Injectable()
export class BulletinsService {
  constructor(
    private readonly servers: ServerStatusService,
    private readonly standings: StandingsService,
    private readonly outbox: OutboxService,
    private readonly delivery: ChannelDeliveryService,
    private readonly messenger: MessengerService,
    private readonly problems: ProblemsService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  find({ db, guildId }: GuildContext): Promise<Bulletin | null> {
    return db.em.findOne(Bulletin, { guildId });
  }

  async refreshNow(ctx: GuildContext): Promise<void> {
    if (!channelOf((await this.standings.of(ctx)).settings(minecraftFeature)))
      throw bulletinOff('Set `host` and `bulletin_channel_id` in the Minecraft settings.');
    await this.outbox.add(ctx, refresh, {}, { key: KEY });
  }

  @On(settingsChanged)
  async follow(tx: GuildContext, { feature }: SettingsChange): Promise<void> {
    if (feature === minecraftFeature) await this.outbox.add(tx, refresh, {}, { key: KEY });
  }

  @Handles(refresh)
  async refresh(ctx: GuildContext, _payload: object, run: JobRun): Promise<void> {
    const standing = await this.standings.of(ctx);
    const settings = standing.settings(minecraftFeature);
    const channelId = channelOf(settings);
    const last = await this.find(ctx);
    if (!channelId) return this.takeDown(ctx, last);

    // The next run comes first, so that no failure of this one ends the bulletin.
    const runs = standing.runs(minecraftFeature);
    const dueAt = this.clock.after(runs ? settings.bulletin_interval_seconds * SECOND : LAPSED_MS);
    await this.outbox.add(ctx, refresh, {}, { key: KEY, dueAt, keepWaiting: true });
    if (!runs) return;

    let status = await this.servers.status(ctx);
    // One lost connection is not worth telling everyone that the server is down.
    if (!status.report && last?.isOnline) status = await this.servers.check(settings);
    const drawing = await this.draw(ctx, { standing, status, channelId, last }, run);
    await inTransaction(ctx, (tx) => this.record(tx, status, drawing, last));
  }

  private async draw(
    ctx: GuildContext,
    {
      standing,
      status,
      channelId,
      last,
    }: { standing: Standing; status: Status; channelId: string; last: Bulletin | null },
    { nonce }: JobRun,
  ): Promise<Drawing> {
    const embed = statusCard(status, standing);
    const digest = hash('sha256', JSON.stringify(render(card(embed), standing)));
    const message = card({ ...embed, timestamp: status.checkedAt.toISOString() });
    const drawn = { channelId, digest, drawnAt: this.clock.now() };
    const shown: Drawing =
      last?.channelId === channelId
        ? last
        : { channelId, messageId: null, digest: null, drawnAt: null };

    try {
      if (shown.messageId && standing.settings(minecraftFeature).bulletin_mode === 'edit') {
        const isRecent = shown.drawnAt && shown.drawnAt > this.clock.after(-REDRAW_MS);
        if (shown.digest === digest && isRecent) return shown;
        const edit = await this.delivery.edit(ctx, channelId, shown.messageId, message);
        if (edit === 'edited') return { ...drawn, messageId: shown.messageId };
      }
      return { ...drawn, messageId: await this.delivery.post(ctx, channelId, message, nonce) };
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      await this.problems.raise(ctx, error.obstacle, 'The Minecraft bulletin could not be posted.');
      return shown;
    }
  }

  private async record(
    tx: GuildContext,
    status: Status,
    drawing: Drawing,
    last: Bulletin | null,
  ): Promise<void> {
    const { address, checkedAt, report } = status;
    const isOnline = report !== undefined;
    const before = last?.address === address ? last : undefined;
    const since = before?.isOnline === isOnline ? before.since : checkedAt;
    await tx.db.em.upsert(Bulletin, {
      ...drawing,
      guildId: tx.guildId,
      address,
      isOnline,
      since,
      checkedAt,
    });

    if (last?.messageId && last.messageId !== drawing.messageId)
      await this.messenger.remove(tx, last.channelId, last.messageId);
    if (before && before.isOnline !== isOnline)
      await this.events.publish(tx, statusChanged, { address, online: isOnline });

    if (status.report || !status.isForbidden) return this.problems.resolve(tx, KEY);
    await this.problems.raise(tx, {
      key: KEY,
      code: 'address_forbidden',
      message: `The Minecraft server is not checked: ${status.reason}`,
      fix: 'Set its public address in the Minecraft settings.',
    });
  }

  private takeDown(ctx: GuildContext, last: Bulletin | null): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      if (last?.messageId) await this.messenger.remove(tx, last.channelId, last.messageId);
      await tx.db.em.nativeDelete(Bulletin, { guildId: tx.guildId });
      await this.problems.resolve(tx, KEY);
    });
  }
}
