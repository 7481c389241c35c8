import { Injectable } from '@nestjs/common';
import { type RawBuilder, sql } from 'kysely';
import { z } from 'zod';
import {
  AuditTrailService,
  Clock,
  defineJob,
  EventsService,
  forbidden,
  type GuildContext,
  id,
  inTransaction,
  isAdminOrHolds,
  MessengerService,
  MINUTE,
  newId,
  OutboxService,
  SECOND,
  SettingsService,
} from '../../../platform/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { QueueEntry } from './queue-entry.entities.js';
import { waitingNotice } from './discord/queue.views.js';
import { alreadyQueued, notInVoice, notQueued, queueFull } from './voice-queue.errors.js';
import { voiceQueueFeature } from './voice-queue.feature.js';
import {
  type LeavingReason,
  type Place,
  presentPlace,
  queueJoined,
  queueLeft,
} from './http/voice-queue.schemas.js';

const MAX_WAITING = 500;

export const expireEntry = defineJob({
  name: 'voice_queue.expire',
  title: 'Ending a wait in the voice queue',
  payload: z.object({ entryId: id }),
});

@Injectable()
export class VoiceQueueService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly settings: SettingsService,
    private readonly outbox: OutboxService,
    private readonly messenger: MessengerService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
  ) {}

  join(ctx: GuildContext, userId: string, topic: string | null): Promise<Place> {
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      await this.directory.assertPerson(tx, userId);
      if (!(await this.voiceChannelOf(tx, userId)))
        throw notInVoice(
          'Join a voice channel first: the staff can move only someone who is in one.',
        );

      await db.lock(`voice_queue:${guildId}`);
      const waiting = await this.places(tx);
      const held = waiting.find((place) => place.userId === userId);
      if (held) throw alreadyQueued(`The place is already held: number ${held.position}.`);
      if (waiting.length >= MAX_WAITING)
        throw queueFull(`${MAX_WAITING} people are waiting, which is the limit.`);

      const settings = await this.settings.get(tx, voiceQueueFeature);
      const expiresAt = this.clock.after(settings.timeout_minutes * MINUTE);
      const entry = {
        guildId,
        userId,
        id: newId(),
        topic,
        joinedAt: this.clock.now(),
        expiresAt,
        heldUntil: null,
      };
      await db.em.insert(QueueEntry, entry);
      await this.outbox.add(
        tx,
        expireEntry,
        { entryId: entry.id },
        { dueAt: expiresAt, key: userId },
      );

      const place = { ...entry, position: waiting.length + 1 };
      await this.events.publish(tx, queueJoined, presentPlace(place));
      if (settings.notify_channel_id)
        await this.messenger.post(
          tx,
          settings.notify_channel_id,
          waitingNotice(place, settings.staff_role_ids),
          {
            what: 'A notice of the voice queue',
            isAwaited: true,
            lapsesAfterMs: expiresAt.getTime() - this.clock.millis(),
          },
        );
      return place;
    });
  }

  /** The whole queue, first in line first. */
  async places({ db, guildId }: GuildContext): Promise<Place[]> {
    const entries = await db.em.find(QueueEntry, { guildId }, { orderBy: { id: 'asc' } });
    return entries.map((entry, index) => ({ ...entry, position: index + 1 }));
  }

  async placeOf(ctx: GuildContext, userId: string): Promise<Place> {
    const place = (await this.places(ctx)).find((candidate) => candidate.userId === userId);
    if (!place) throw notQueued('There is no such place in the queue. /joinqueue takes one.');
    return place;
  }

  async leave(ctx: GuildContext, userId: string, reason: 'left' | 'removed'): Promise<void> {
    if (reason === 'removed') await this.assertStaff(ctx);
    if ((await this.drop(ctx, sql`user_id = ${userId}`, reason)).length === 0)
      throw notQueued(
        reason === 'left' ? 'You are not in the queue.' : 'They are not in the queue.',
      );
  }

  async clear(ctx: GuildContext): Promise<number> {
    await this.assertStaff(ctx);
    return (await this.drop(ctx, sql`true`, 'cleared')).length;
  }

  /** The one way out of the queue. Returns the ids of those who were still in it. */
  drop(ctx: GuildContext, which: RawBuilder<unknown>, reason: LeavingReason): Promise<string[]> {
    return inTransaction(ctx, async (tx) => {
      const gone = await tx.db.rows(sql<Pick<QueueEntry, 'userId' | 'joinedAt'>>`
        delete from voice_queue_entries where guild_id = ${tx.guildId} and ${which}
        returning user_id, joined_at`);
      for (const { userId, joinedAt } of gone) {
        const waited = Math.max(0, Math.round((this.clock.millis() - joinedAt.getTime()) / SECOND));
        await this.events.publish(tx, queueLeft, {
          user_id: userId,
          reason,
          waited_seconds: waited,
        });
      }

      const userIds = gone.map(({ userId }) => userId);
      if (gone.length > 0 && (reason === 'removed' || reason === 'cleared'))
        await this.audit.record(tx, `voice_queue.${reason}`, { user_ids: userIds });
      return userIds;
    });
  }

  async voiceChannelOf(ctx: GuildContext, userId: string): Promise<string | undefined> {
    return (await this.directory.voiceStates(ctx)).find((state) => state.userId === userId)
      ?.channelId;
  }

  async assertStaff(ctx: GuildContext): Promise<void> {
    const { staff_role_ids: roleIds } = await this.settings.get(ctx, voiceQueueFeature);
    if (!isAdminOrHolds(ctx, roleIds)) throw forbidden('This is for the support staff.');
  }
}
