import { Injectable } from '@nestjs/common';
import {
  type Card,
  card,
  channelMention,
  type GuildContext,
  inTransaction,
  invalidRequest,
  MessengerService,
} from '../../../../platform/index.js';
import { ChannelAccessService } from '../channels/channel-access.service.js';
import { ModLogService } from '../mod-log.service.js';
import { type Embed, isBlank, toCard } from './embed.js';

/** What the staff says through the bot. The log shows who it was. */
@Injectable()
export class PostsService {
  constructor(
    private readonly access: ChannelAccessService,
    private readonly messenger: MessengerService,
    private readonly log: ModLogService,
  ) {}

  async embed(ctx: GuildContext, channelId: string, embed: Embed): Promise<void> {
    if (isBlank(embed)) throw invalidRequest('embed: needs some text or a picture');
    await this.post(ctx, channelId, 'Embed', toCard(embed));
  }

  announce(ctx: GuildContext, channelId: string, message: string): Promise<void> {
    return this.post(ctx, channelId, 'Announcement', {
      title: 'Announcement',
      description: message,
    });
  }

  private async post(
    ctx: GuildContext,
    channelId: string,
    kind: string,
    post: Card,
  ): Promise<void> {
    await this.access.check(ctx, channelId, { isPostedIn: true });
    await inTransaction(ctx, async (tx) => {
      await this.messenger.postOrRefuse(tx, channelId, card(post), "A moderator's post");
      const entry = { title: `${kind} posted`, description: `In ${channelMention(channelId)}.` };
      await this.log.record(tx, `${kind.toLowerCase()}.posted`, { channel_id: channelId }, entry);
    });
  }
}
