import { Injectable } from '@nestjs/common';
import { ChannelType } from 'discord-api-types/v10';
import {
  card,
  channelMention,
  Command,
  defineCommand,
  type MemberContext,
  type Message,
  option,
  type OptionsOf,
  plural,
  type Reply,
  SettingsService,
  type SettingsOf,
} from '../../../platform/index.js';
import { reactionPointsFeature } from './reaction-points.feature.js';

const reactions = defineCommand({
  name: 'economy reactions',
  description: 'See or change where reactions earn points',
  access: 'admin',
  aliases: ['setreactionchannel', 'listreactionchannels'],
  options: {
    channel: option
      .channel('The channel to change', [ChannelType.GuildText, ChannelType.GuildAnnouncement])
      .optional(),
    enable: option.boolean('Whether reactions earn there: yes, unless you say').optional(),
  },
});

function channelsView({
  channel_ids,
  amount,
  window_minutes,
}: SettingsOf<typeof reactionPointsFeature>): Message {
  const rule = `A reaction within ${plural(window_minutes, 'minute')} of someone else's message earns ${amount} points in:`;
  return card({
    title: 'Reaction points',
    description:
      channel_ids.length > 0
        ? [rule, ...channel_ids.map(channelMention)].join('\n')
        : 'No channel has them. Give this command a channel to begin.',
  });
}

@Injectable()
export class ReactionCommands {
  constructor(private readonly settings: SettingsService) {}

  @Command(reactions)
  async reactions(
    ctx: MemberContext,
    { channel, enable = true }: OptionsOf<typeof reactions>,
  ): Promise<Reply> {
    const current = ctx.standing.settings(reactionPointsFeature);
    if (!channel) return channelsView(current);
    const others = current.channel_ids.filter((id) => id !== channel.id);
    const patch = { channel_ids: enable ? [...others, channel.id] : others };
    return channelsView(await this.settings.update(ctx, reactionPointsFeature, patch));
  }
}
