import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  type DiscordEvent,
  eventBatch,
  type GuildContext,
  type GuildEvent,
  Handles,
  HOUR,
  inTransaction,
  MessengerService,
  On,
  onBehalfOf,
  SettingsService,
  type SystemContext,
} from '../../../platform/index.js';
import { QueueEntry } from './queue-entry.entities.js';
import { timeoutNotice } from './discord/queue.views.js';
import { voiceQueueFeature } from './voice-queue.feature.js';
import { expireEntry, VoiceQueueService } from './voice-queue.service.js';

/** Takes out of the queue whoever has left voice or waited too long. */
@Injectable()
export class QueueExpiryService {
  constructor(
    private readonly queue: VoiceQueueService,
    private readonly settings: SettingsService,
    private readonly messenger: MessengerService,
  ) {}

  @Handles(expireEntry)
  expire(ctx: GuildContext, { entryId }: { entryId: string }): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const [userId] = await this.queue.drop(tx, sql`id = ${entryId}`, 'timed_out');
      const { notify_channel_id: channelId } = await this.settings.get(tx, voiceQueueFeature);
      if (userId && channelId)
        await this.messenger.post(tx, channelId, timeoutNotice(userId), {
          what: 'A notice of the voice queue',
          lapsesAfterMs: HOUR,
        });
    });
  }

  /** A new session's snapshot shows who left while nobody was watching. */
  @On(eventBatch)
  async watch(tx: SystemContext, events: readonly DiscordEvent[]): Promise<void> {
    const telling = events.filter(
      (event): event is GuildEvent =>
        event.kind === 'guild_available' ||
        event.kind === 'member_left' ||
        (event.kind === 'voice' && !event.voice.channelId),
    );
    if (telling.length === 0) return;

    const byGuild = Map.groupBy(telling, ({ guildId }) => guildId);
    const entries = await tx.db.em.find(QueueEntry, { guildId: [...byGuild.keys()] });
    for (const entry of entries) {
      if (byGuild.get(entry.guildId)?.some((event) => showsGone(event, entry)))
        await this.queue.drop(onBehalfOf(tx, entry.guildId), sql`id = ${entry.id}`, 'disconnected');
    }
  }
}

function showsGone(event: GuildEvent, { userId, joinedAt }: QueueEntry): boolean {
  if (event.at < joinedAt.getTime()) return false;
  if (event.kind === 'guild_available')
    return !event.guild.voice.some((state) => state.userId === userId);
  if (event.kind === 'voice') return event.voice.userId === userId;
  return event.kind === 'member_left' && event.userId === userId;
}
