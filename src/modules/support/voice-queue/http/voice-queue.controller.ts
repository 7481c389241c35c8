import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  discordRefused,
  forbidden,
  GUILD,
  type GuildContext,
  id,
  listOf,
  Operation,
  pageByPosition,
  pageQuery,
  type PageQuery,
  text,
  timestamp,
} from '../../../../platform/index.js';
import { botNotAllowed, notAPerson } from '../../../core/guilds/index.js';
import { QueueCallsService } from '../queue-calls.service.js';
import {
  alreadyQueued,
  notInVoice,
  notQueued,
  queueEmpty,
  queueFull,
} from '../voice-queue.errors.js';
import { VoiceQueueService } from '../voice-queue.service.js';
import { MAX_QUEUE_TOPIC, placeSchema, presentPlace } from './voice-queue.schemas.js';

const joinBody = z.strictObject({
  user_id: id,
  topic: text(MAX_QUEUE_TOPIC).nullable().default(null),
});
const callBody = z.strictObject({
  channel_id: id
    .optional()
    .meta({ description: "By default the caller's voice channel, or the one in the settings." }),
});
const callSchema = z
  .object({ user_id: id, channel_id: id, topic: z.string().nullable(), joined_at: timestamp })
  .meta({ id: 'VoiceQueueCall' });

@Controller(`${GUILD}/voice-queue`)
export class VoiceQueueController {
  constructor(
    private readonly queue: VoiceQueueService,
    private readonly calls: QueueCallsService,
  ) {}

  @Get('entries')
  @Operation({
    id: 'listVoiceQueue',
    summary: 'List who is waiting, first in line first',
    access: 'read',
    evenWhenOff: true,
    reply: listOf('VoiceQueueEntry', placeSchema),
  })
  async list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    const places = await this.queue.places(ctx);
    return pageByPosition(
      query,
      ({ limit, offset = 0 }) => Promise.resolve(places.slice(offset, offset + limit)),
      presentPlace,
    );
  }

  @Post('entries')
  @Operation({
    id: 'joinVoiceQueue',
    summary: 'Put a member who is in voice into the queue',
    access: 'write',
    status: 201,
    reply: placeSchema,
    refusals: [notAPerson, notInVoice, alreadyQueued, queueFull],
  })
  async join(@Ctx() ctx: GuildContext, @Body({ schema: joinBody }) body: z.infer<typeof joinBody>) {
    return presentPlace(await this.queue.join(ctx, body.user_id, body.topic));
  }

  @Delete('entries')
  @Operation({ id: 'clearVoiceQueue', summary: 'Empty the queue', access: 'write', status: 204 })
  async clear(@Ctx() ctx: GuildContext) {
    await this.queue.clear(ctx);
  }

  @Get('entries/:user_id')
  @Operation({
    id: 'getVoiceQueueEntry',
    summary: "Read a member's place",
    access: 'read',
    reply: placeSchema,
    refusals: [notQueued],
  })
  async get(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    return presentPlace(await this.queue.placeOf(ctx, userId));
  }

  @Delete('entries/:user_id')
  @Operation({
    id: 'removeVoiceQueueEntry',
    summary: 'Take a member out of the queue',
    access: 'write',
    status: 204,
    refusals: [notQueued],
  })
  async remove(@Ctx() ctx: GuildContext, @Param('user_id', { schema: id }) userId: string) {
    await this.queue.leave(ctx, userId, 'removed');
  }

  @Post('calls')
  @Operation({
    id: 'callNextInVoiceQueue',
    summary: 'Move the first in line to a voice channel',
    access: 'write',
    ownTransactions: true,
    reply: callSchema,
    refusals: [queueEmpty, notInVoice, forbidden, botNotAllowed, discordRefused],
  })
  async next(@Ctx() ctx: GuildContext, @Body({ schema: callBody }) body: z.infer<typeof callBody>) {
    const { userId, channelId, topic, joinedAt } = await this.calls.next(ctx, body.channel_id);
    return {
      user_id: userId,
      channel_id: channelId,
      topic: topic ?? null,
      joined_at: joinedAt.toISOString(),
    };
  }
}
