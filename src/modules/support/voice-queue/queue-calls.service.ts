import { Injectable } from '@nestjs/common';
import {
  ChannelType,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  Clock,
  forbidden,
  type GuildContext,
  GuildRestClient,
  invalidRequest,
  isRejection,
  MINUTE,
  SettingsService,
} from '../../../platform/index.js';
import { assertBotHolds, GuildDirectoryService, refuseRejection } from '../../core/guilds/index.js';
import { QueueEntry } from './queue-entry.entities.js';
import { notInVoice, queueEmpty } from './voice-queue.errors.js';
import { voiceQueueFeature } from './voice-queue.feature.js';
import { VoiceQueueService } from './voice-queue.service.js';

/** Longer than a request to Discord can take. A caller that died gives the member up after it. */
const HOLD_MS = 2 * MINUTE;

export interface Call extends Pick<QueueEntry, 'userId' | 'topic' | 'joinedAt'> {
  readonly channelId: string;
}

/** Moves whoever is first in line to the staff. */
@Injectable()
export class QueueCallsService {
  constructor(
    private readonly queue: VoiceQueueService,
    private readonly directory: GuildDirectoryService,
    private readonly settings: SettingsService,
    private readonly rest: GuildRestClient,
    private readonly clock: Clock,
  ) {}

  /** Someone who turns out to have left voice is passed over. If the move fails, the place is kept. */
  async next(ctx: GuildContext, wantedChannelId?: string): Promise<Call> {
    await this.queue.assertStaff(ctx);
    const channelId = await this.destination(ctx, wantedChannelId);
    const reason = await this.directory.auditReason(ctx, 'Next in the voice queue');

    for (;;) {
      const entry = await this.holdFirst(ctx);
      if (!entry) throw queueEmpty('The queue is empty.');
      const which = sql`id = ${entry.id}`;
      try {
        await this.rest.patch(ctx, Routes.guildMember(ctx.guildId, entry.userId), {
          body: { channel_id: channelId },
          reason,
        });
      } catch (error) {
        if (isRejection(error, Code.TargetUserIsNotConnectedToVoice, Code.UnknownMember)) {
          await this.queue.drop(ctx, which, 'disconnected');
          continue;
        }
        await ctx.db.em.nativeUpdate(
          QueueEntry,
          { guildId: ctx.guildId, id: entry.id },
          { heldUntil: null },
        );
        refuseRejection(error);
      }
      await this.queue.drop(ctx, which, 'called');
      return { ...entry, channelId };
    }
  }

  private holdFirst({ db, guildId }: GuildContext) {
    return db.maybeOne(sql<Pick<QueueEntry, 'id' | 'userId' | 'topic' | 'joinedAt'>>`
      update voice_queue_entries set held_until = ${this.clock.after(HOLD_MS)}
      where guild_id = ${guildId} and id = (
        select id from voice_queue_entries
        where guild_id = ${guildId} and (held_until is null or held_until <= ${this.clock.now()})
        order by id limit 1 for update skip locked)
      returning id, user_id, topic, joined_at`);
  }

  private async destination(ctx: GuildContext, wanted: string | undefined): Promise<string> {
    const callerId = ctx.actor.type === 'member' ? ctx.actor.id : null;
    const channelId =
      wanted ??
      (callerId ? await this.queue.voiceChannelOf(ctx, callerId) : undefined) ??
      (await this.settings.get(ctx, voiceQueueFeature)).voice_channel_id;
    if (!channelId)
      throw notInVoice('Join a voice channel or name one, so that the member has somewhere to go.');

    const channel = await this.directory.channel(ctx, channelId);
    if (channel?.type !== ChannelType.GuildVoice)
      throw invalidRequest('channel_id: must be a voice channel of this server');
    const caller = await this.directory.actorAuthority(ctx);
    if (caller && !caller.has(Can.Connect, channel))
      throw forbidden('You cannot join that channel yourself.');
    const held = (await this.directory.botAuthority(ctx)).permissions(channel);
    assertBotHolds(held, Can.ViewChannel | Can.Connect | Can.MoveMembers, 'in that channel');
    return channelId;
  }
}
