import { Injectable } from '@nestjs/common';
import { type ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import {
  forbidden,
  type GuildContext,
  invalidRequest,
  notFound,
  POSTABLE_CHANNELS,
} from '../../../../platform/index.js';
import {
  assertBotHolds,
  botNotAllowed,
  type Channel,
  GuildDirectoryService,
  isThread,
} from '../../../core/guilds/index.js';

interface Needs {
  /** Any channel that takes messages, unless given. */
  readonly types?: readonly ChannelType[];
  readonly bot?: bigint;
  /** A thread then takes Manage Threads, in place of `bot`. */
  readonly locksThreads?: boolean;
  /** For a channel that the settings picked, which the actor need not see. */
  readonly isForBotAlone?: boolean;
  /** Both the bot and the moderator must be able to write there. */
  readonly isPostedIn?: boolean;
}

/** The bot reaches more than a moderator may, so each use of a channel is checked for both. */
@Injectable()
export class ChannelAccessService {
  constructor(private readonly directory: GuildDirectoryService) {}

  async check(ctx: GuildContext, channelId: string, needs: Needs): Promise<Channel> {
    const { bot = 0n, isPostedIn = false } = needs;
    const types: readonly number[] = needs.types ?? POSTABLE_CHANNELS;
    const channel = await this.directory.channel(ctx, channelId);
    if (!channel) throw notFound('This server has no such channel.');
    if (!types.includes(channel.type))
      throw invalidRequest(
        `channel: this does not work in ${isThread(channel) ? 'a thread' : 'that kind of channel'}`,
      );

    const ruling = await this.directory.permissionSource(ctx, channel);
    const writing = isThread(channel) ? Can.SendMessagesInThreads : Can.SendMessages;
    const shared = Can.ViewChannel | (isPostedIn ? writing : 0n);
    const actor = needs.isForBotAlone ? undefined : await this.directory.actorAuthority(ctx);
    if (actor && (actor.permissions(ruling) & shared) !== shared)
      throw forbidden(`You cannot ${isPostedIn ? 'post in' : 'see'} that channel yourself.`);

    const held = (await this.directory.botAuthority(ctx)).permissions(ruling);
    const isThreadLock = isThread(channel) && needs.locksThreads === true;
    if (isThreadLock && !(held & Can.ManageThreads))
      throw botNotAllowed(
        "The bot needs Manage Threads before a thread can be locked or unlocked. In Server Settings → Roles, give that to the bot's role.",
      );
    assertBotHolds(
      held,
      shared | (isThreadLock ? 0n : bot) | (isPostedIn ? Can.EmbedLinks : 0n),
      'in that channel',
    );
    return channel;
  }
}
