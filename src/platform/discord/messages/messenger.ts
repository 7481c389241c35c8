import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Clock } from '../../clock.js';
import { defineJob, Handles, type JobRun } from '../../outbox/job.js';
import { Outbox } from '../../outbox/outbox.js';
import type { GuildContext } from '../../tenancy/context.js';
import { id } from '../../values/ids.js';
import type { Message } from '../views/message.js';
import { ChannelDelivery } from './channel-delivery.js';
import { fromStored, storedMessage, toStored } from './stored-message.js';

const postPayload = z.object({
  channelId: id,
  message: storedMessage,
  fallbackChannelId: id.optional(),
  deleteAfterMs: z.number().optional(),
});
const removePayload = z.object({ channelId: id, messageId: id });

const postMessage = defineJob({
  name: 'discord.post_message',
  title: 'Posting a message',
  payload: postPayload,
});
const removeMessage = defineJob({
  name: 'discord.remove_message',
  title: 'Deleting a message',
  payload: removePayload,
});

export interface PostOptions {
  /** Where to post if the channel is gone or closed to the bot. */
  readonly fallbackChannelId?: string;
  readonly deleteAfterMs?: number;
}

/** Posts messages through the outbox: once, and only if the transaction commits. */
@Injectable()
export class Messenger {
  constructor(
    private readonly outbox: Outbox,
    private readonly delivery: ChannelDelivery,
    private readonly clock: Clock,
  ) {}

  post(
    ctx: GuildContext,
    channelId: string,
    message: Message,
    options: PostOptions = {},
  ): Promise<void> {
    const payload = { channelId, message: toStored(message), ...options };
    return this.outbox.add(ctx, postMessage, payload, { lane: `channel:${channelId}` });
  }

  remove(ctx: GuildContext, channelId: string, messageId: string, afterMs = 0): Promise<void> {
    return this.outbox.add(
      ctx,
      removeMessage,
      { channelId, messageId },
      { dueAt: this.clock.after(afterMs), key: messageId },
    );
  }

  @Handles(postMessage)
  async deliver(
    ctx: GuildContext,
    payload: z.infer<typeof postPayload>,
    run: JobRun,
  ): Promise<void> {
    const { deleteAfterMs, fallbackChannelId } = payload;
    for (const channelId of new Set([payload.channelId, fallbackChannelId ?? payload.channelId])) {
      const messageId = await this.delivery.post(
        ctx,
        channelId,
        fromStored(payload.message),
        run.nonce,
      );
      if (!messageId) continue;
      if (deleteAfterMs !== undefined) await this.remove(ctx, channelId, messageId, deleteAfterMs);
      return;
    }
  }

  @Handles(removeMessage)
  erase(ctx: GuildContext, { channelId, messageId }: z.infer<typeof removePayload>): Promise<void> {
    return this.delivery.remove(ctx, channelId, messageId);
  }
}
