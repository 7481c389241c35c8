import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits as Can, RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { z } from 'zod';
import { Clock, DAY } from '../../clock.js';
import { defineJob, Handles, type JobRun } from '../../outbox/job.js';
import { OutboxService } from '../../outbox/outbox.service.js';
import { QUEUES } from '../../outbox/queues.js';
import { ProblemsService } from '../../problems/problems.service.js';
import type { GuildContext } from '../../tenancy/context.js';
import { id } from '../../values/ids.js';
import { isRejection } from '../failures.js';
import { Blocked, needOf, needToPost, withEffect } from '../obstacles/obstacle.js';
import { ObstaclesService } from '../obstacles/obstacles.service.js';
import type { Message } from '../views/message.js';
import { ChannelDeliveryService } from './channel-delivery.service.js';
import { fromStored, storedMessage, toStored } from './stored-message.js';

const LAPSES_AFTER_MS = 3 * DAY;

const postPayload = z.object({
  channelId: id,
  message: storedMessage,
  fallbackChannelId: id.optional(),
  deleteAfterMs: z.number().optional(),
  what: z.string().default('A message'),
  lapsesAt: z.number().optional(),
});
type Post = z.infer<typeof postPayload>;
const removePayload = z.object({ channelId: id, messageId: id, lapsesAt: z.number().optional() });

const postMessage = defineJob({
  name: 'discord.post_message',
  title: 'Posting a message',
  payload: postPayload,
  queue: QUEUES.timelyMessages,
});
const removeMessage = defineJob({
  name: 'discord.remove_message',
  title: 'Deleting a message',
  payload: removePayload,
  queue: QUEUES.cosmeticMessages,
});

export interface PostOptions {
  /** For a problem that admins read: "A level-up notice". */
  readonly what?: string;
  /** Someone is watching the channel for it. Other messages are timely. */
  readonly isAwaited?: boolean;
  /** When it is no longer worth posting. Three days, unless given. */
  readonly lapsesAfterMs?: number;
  /** A message that still waits under the same key gives way to this one. */
  readonly key?: string;
  /** Where to post if the channel is gone or closed to the bot. */
  readonly fallbackChannelId?: string;
  readonly deleteAfterMs?: number;
}

/**
 * Posts messages through the outbox: once, and only if the transaction commits. One for a channel
 * that is closed to the bot waits until it opens, or until it lapses.
 */
@Injectable()
export class MessengerService {
  constructor(
    private readonly outbox: OutboxService,
    private readonly delivery: ChannelDeliveryService,
    private readonly problems: ProblemsService,
    private readonly clock: Clock,
    private readonly obstacles: ObstaclesService,
  ) {}

  post(
    ctx: GuildContext,
    channelId: string,
    message: Message,
    { isAwaited, key, lapsesAfterMs = LAPSES_AFTER_MS, ...options }: PostOptions = {},
  ): Promise<void> {
    const lapsesAt = this.clock.millis() + lapsesAfterMs;
    const payload = { channelId, message: toStored(message), what: 'A message', ...options };
    return this.outbox.add(
      ctx,
      postMessage,
      { ...payload, lapsesAt },
      { key, lane: `channel:${channelId}`, queue: isAwaited ? QUEUES.waiting : undefined },
    );
  }

  /** For a card or poll that is all that a command does. The command is refused if the bot cannot post. */
  async postOrRefuse(
    ctx: GuildContext,
    channelId: string,
    message: Message,
    what = 'A message',
  ): Promise<void> {
    const need = message.poll
      ? needOf(Can.SendMessages | Can.SendPolls, { channelId })
      : needToPost(channelId);
    if ('channelId' in ctx) await this.obstacles.assertNone(ctx, need);
    await this.post(ctx, channelId, message, { what, isAwaited: true });
  }

  remove(ctx: GuildContext, channelId: string, messageId: string, afterMs = 0): Promise<void> {
    const dueAt = this.clock.after(afterMs);
    return this.outbox.add(
      ctx,
      removeMessage,
      { channelId, messageId, lapsesAt: dueAt.getTime() + 30 * DAY },
      // A panel that was moved should not stand twice.
      { dueAt, key: messageId, queue: afterMs === 0 ? QUEUES.timelyMessages : undefined },
    );
  }

  @Handles(postMessage)
  async deliver(ctx: GuildContext, post: Post, { nonce }: JobRun): Promise<void> {
    if (this.hasLapsed(post)) return;
    const { channelId, fallbackChannelId = channelId, what } = post;
    const effect = `${what} could not be posted.`;
    try {
      await this.postIn(ctx, channelId, post, nonce).catch(withEffect(effect));
    } catch (error) {
      const hasFallback = fallbackChannelId !== channelId;
      const isGone = isRejection(error, Code.UnknownChannel);
      if (!(error instanceof Blocked) || !(hasFallback || isGone)) throw error;
      const outcome = hasFallback ? `${what} went to another channel.` : `${what} was lost.`;
      await this.problems.raise(ctx, error.obstacle, outcome);
      if (hasFallback)
        await this.postIn(ctx, fallbackChannelId, post, nonce).catch(withEffect(effect));
    }
  }

  @Handles(removeMessage)
  async erase(ctx: GuildContext, removal: z.infer<typeof removePayload>): Promise<void> {
    if (this.hasLapsed(removal)) return;
    await this.delivery
      .remove(ctx, removal.channelId, removal.messageId)
      .catch(withEffect("One of the bot's old messages could not be deleted."));
  }

  private hasLapsed({ lapsesAt = Infinity }: { lapsesAt?: number | undefined }): boolean {
    return lapsesAt <= this.clock.millis();
  }

  private async postIn(ctx: GuildContext, channelId: string, post: Post, nonce: string) {
    const messageId = await this.delivery.post(ctx, channelId, fromStored(post.message), nonce);
    if (post.deleteAfterMs !== undefined)
      await this.remove(ctx, channelId, messageId, post.deleteAfterMs);
  }
}
