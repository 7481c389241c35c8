import { Injectable } from '@nestjs/common';
import { Routes } from 'discord-api-types/v10';
import { z } from 'zod';
import { Config } from '../config/config.js';
import { DiscordRestClient } from '../discord/discord-rest.client.js';
import { escapeText } from '../discord/views/markup.js';
import { failure } from '../discord/views/message.js';
import { render } from '../discord/views/render.js';
import { On } from '../features/hooks.service.js';
import { isId } from '../values/ids.js';
import { truncate } from '../values/text.js';
import { type Fault, faultReported } from './faults.service.js';

const variables = z.object({
  GALVAN_ERROR_CHANNEL_ID: z.string().refine(isId, 'must be a channel id: digits only').optional(),
});

/** Tells the operator of unexpected errors in Discord. Not through the outbox, which may be what failed. */
@Injectable()
export class ErrorChannelService {
  private readonly channelId: string | undefined;

  constructor(
    private readonly rest: DiscordRestClient,
    config: Config,
  ) {
    this.channelId = config.read(variables).GALVAN_ERROR_CHANNEL_ID;
  }

  @On(faultReported)
  async post({ reference, during, message }: Fault): Promise<void> {
    if (!this.channelId) return;
    const { body } = render(
      failure(`Error ${reference}`, escapeText(`In ${during}: ${truncate(message, 500)}`)),
      undefined,
    );
    // The nonce makes one message of a fault that several processes meet together.
    await this.rest.post(
      Routes.channelMessages(this.channelId),
      {
        body: { ...body, nonce: reference, enforce_nonce: true },
      },
      { urgency: 'timely_messages' },
    );
  }
}
