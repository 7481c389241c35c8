import { Injectable } from '@nestjs/common';
import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { z } from 'zod';
import {
  card,
  ChannelDeliveryService,
  Clock,
  DAY,
  defineJob,
  DiscordApplicationService,
  type GuildContext,
  Handles,
  type JobRun,
  On,
  OutboxService,
  QUEUES,
} from '../../../platform/index.js';
import { GuildDirectoryService, guildJoined } from '../../core/guilds/index.js';

const CAN_POST = Can.ViewChannel | Can.SendMessages | Can.EmbedLinks;
const TEXT_CHANNEL: number = ChannelType.GuildText;

const greet = defineJob({
  name: 'setup.welcome',
  title: 'Posting the welcome',
  payload: z.object({}),
  queue: QUEUES.timelyMessages,
});

const WELCOME = card({
  title: 'Thanks for the invite',
  description: [
    "Chatting, reacting and time in voice now earn **voltage**, and each week's top members win points.",
    '',
    '`/setup` picks channels and roles in about two minutes.',
    '`/help` shows everything else.',
  ].join('\n'),
});

@Injectable()
export class WelcomeService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly application: DiscordApplicationService,
    private readonly delivery: ChannelDeliveryService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  @On(guildJoined)
  request(tx: GuildContext): Promise<void> {
    return this.outbox.add(tx, greet, {}, { key: 'welcome' });
  }

  /** In the system channel, or else the first that the bot may write in. */
  @Handles(greet)
  async greet(ctx: GuildContext, _payload: object, run: JobRun): Promise<void> {
    // A new database under an old bot must not greet every server that it has long been in.
    const joinedAt = (await this.directory.member(ctx, this.application.botUserId))?.joinedAt;
    if (!joinedAt || joinedAt < this.clock.after(-DAY)) return;

    const bot = await this.directory.botAuthority(ctx);
    const { systemChannelId } = await this.directory.guild(ctx);
    const open = (await this.directory.channels(ctx)).filter(
      (channel) =>
        channel.type === TEXT_CHANNEL && (bot.permissions(channel) & CAN_POST) === CAN_POST,
    );
    const channel = open.find(({ id }) => id === systemChannelId) ?? open[0];
    if (channel) await this.delivery.post(ctx, channel.id, WELCOME, run.nonce);
  }
}
