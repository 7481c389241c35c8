import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { z } from 'zod';
import {
  forbidden,
  type GuildContext,
  MessengerService,
  text,
  userMention,
} from '../../../platform/index.js';
import { assertBotHolds, GuildDirectoryService } from '../../core/guilds/index.js';

// Discord's own limits.
export const MAX_QUESTION = 300;
export const HOURS = { min: 1, max: 768 };
export const answersSchema = z
  .array(text(55).trim().min(1, 'must not be blank'))
  .min(2, 'must have at least 2 answers')
  .max(10, 'must have at most 10 answers');

export interface Poll {
  readonly channelId: string;
  readonly question: string;
  readonly answers?: readonly string[] | undefined;
  readonly hours?: number | undefined;
  readonly isMultiple?: boolean | undefined;
}

const TO_POLL = Can.ViewChannel | Can.SendPolls;

/** Posts Discord's own polls. Discord counts the votes, and ends them. */
@Injectable()
export class PollsService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly messenger: MessengerService,
  ) {}

  async post(ctx: GuildContext, poll: Poll): Promise<void> {
    const { channelId, question, answers = ['Yes', 'No'], hours = 24, isMultiple = false } = poll;
    await this.directory.assertTakesMessages(ctx, channelId);
    await this.assertAllowed(ctx, channelId);
    const { type, id } = ctx.actor;
    await this.messenger.postOrRefuse(
      ctx,
      channelId,
      {
        content: type === 'member' && id ? `${userMention(id)} asks:` : undefined,
        poll: {
          question: { text: question },
          answers: answers.map((text) => ({ poll_media: { text } })),
          duration: hours,
          allow_multiselect: isMultiple,
        },
      },
      'A poll',
    );
  }

  /** The bot must not be a way round a channel that allows no polls. */
  private async assertAllowed(ctx: GuildContext, channelId: string): Promise<void> {
    const channel = await this.directory.channel(ctx, channelId);
    const source = channel ? await this.directory.permissionSource(ctx, channel) : undefined;
    const asker = await this.directory.actorAuthority(ctx);
    if (asker && (asker.permissions(source) & TO_POLL) !== TO_POLL)
      throw forbidden('You need Create Polls in that channel.');
    const bot = await this.directory.botAuthority(ctx);
    assertBotHolds(bot.permissions(source), TO_POLL, 'in that channel');
  }
}
