import { Injectable } from '@nestjs/common';
import { type APIAttachment, type APIMessage, MessageFlags, Routes } from 'discord-api-types/v10';
import {
  GuildRestClient,
  invalidRequest,
  isRejection,
  type MemberContext,
  notFound,
} from '../../../platform/index.js';

export const MENU_LABEL = 'Save voice message';
const LOOKED_AT = 50;
const BY_MENU = `Open the voice message's menu, and pick Apps, then ${MENU_LABEL}.`;

function isVoiceMessage({ flags }: APIMessage): boolean {
  return ((flags ?? 0) & MessageFlags.IsVoiceMessage) !== 0;
}

@Injectable()
export class VoiceNotesService {
  constructor(private readonly rest: GuildRestClient) {}

  /** That of the message whose menu was used, or else the member's own latest in the channel. */
  async recording(ctx: MemberContext): Promise<APIAttachment> {
    const message = ctx.targetMessage ?? (await this.ownLatest(ctx));
    if (!isVoiceMessage(message)) throw invalidRequest('That is not a voice message.');
    const [recording] = message.attachments;
    // Without the Message Content intent, Discord hands the file over only through the menu.
    if (!recording) throw notFound(`The bot cannot read it from here. ${BY_MENU}`);
    return recording;
  }

  private async ownLatest(ctx: MemberContext): Promise<APIMessage> {
    const { channelId, userId } = ctx;
    const query = new URLSearchParams({ limit: String(LOOKED_AT) });
    const latest = await this.rest
      .get<APIMessage[]>(ctx, Routes.channelMessages(channelId), { query })
      .catch((error: unknown) => {
        if (isRejection(error)) return [];
        throw error;
      });
    const own = latest.find((message) => message.author.id === userId && isVoiceMessage(message));
    if (!own)
      throw notFound(
        `None of the last ${LOOKED_AT} messages here is a voice message of yours. ${BY_MENU}`,
      );
    return own;
  }
}
