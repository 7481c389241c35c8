import type { RawFile } from '@discordjs/rest';
import {
  type APIInteraction,
  InteractionResponseType as Callback,
  MessageFlags,
  Routes,
} from 'discord-api-types/v10';
import type { Standing } from '../../tenancy/standing.js';
import type { DiscordRest } from '../discord-rest.js';
import { type Message, warning } from '../views/message.js';
import { render } from '../views/render.js';
import type { Suggestion } from './command.js';
import type { Reply } from './reply.js';

/** Answers one interaction, in whichever way is still open: at once, or after a deferral. */
export class Responder {
  /** Set once known, for the guild's branding. */
  standing: Standing | undefined;
  private deferral: Promise<void> | undefined;
  private isAnswered = false;
  private readonly hasMessage: boolean;

  constructor(
    private readonly rest: DiscordRest,
    private readonly interaction: APIInteraction,
    private readonly isPublic: boolean,
  ) {
    this.hasMessage = interaction.message !== undefined;
  }

  /** Buys fifteen minutes. It rejects if the three seconds are already over. */
  defer(): Promise<void> {
    if (this.isAnswered) return Promise.resolve();
    this.deferral ??= this.hasMessage
      ? this.callback(Callback.DeferredMessageUpdate)
      : this.callback(Callback.DeferredChannelMessageWithSource, {
          flags: flagsFor(this.isPublic),
        });
    return this.deferral;
  }

  async send(reply: Reply, isPublic = this.isPublic): Promise<void> {
    this.isAnswered = true;
    await this.deferral;

    if ('modal' in reply) {
      if (!this.deferral) return this.callback(Callback.Modal, reply.modal);
      return this.post(
        warning('That took too long', 'The form could not open in time. Please try again.'),
        false,
      );
    }
    if (!('update' in reply)) return this.post(reply, isPublic);
    if (!this.hasMessage) return this.post(reply.update, isPublic);

    const { body, files } = render(reply.update, this.standing);
    if (this.deferral) await this.rest.patch(this.original, { body, files, auth: false });
    else await this.callback(Callback.UpdateMessage, body, files);
  }

  suggest(choices: readonly Suggestion[]): Promise<void> {
    return this.callback(Callback.ApplicationCommandAutocompleteResult, { choices });
  }

  private get original(): ReturnType<typeof Routes.webhookMessage> {
    return Routes.webhookMessage(this.interaction.application_id, this.interaction.token);
  }

  private async post(message: Message, isPublic: boolean): Promise<void> {
    const { body, files } = render(message, this.standing);
    const flagged = { ...body, flags: flagsFor(isPublic) };
    if (!this.deferral) return this.callback(Callback.ChannelMessageWithSource, flagged, files);

    if (!this.hasMessage && isPublic === this.isPublic) {
      await this.rest.patch(this.original, { body, files, auth: false });
      return;
    }
    // A placeholder cannot change who sees it, so a private answer replaces a public one.
    if (!this.hasMessage) await this.rest.delete(this.original, { auth: false });
    const { application_id: applicationId, token } = this.interaction;
    await this.rest.post(Routes.webhook(applicationId, token), {
      body: flagged,
      files,
      auth: false,
    });
  }

  private async callback(type: Callback, data?: object, files?: RawFile[]): Promise<void> {
    const { id, token } = this.interaction;
    await this.rest.post(Routes.interactionCallback(id, token), {
      body: { type, data },
      files,
      auth: false,
    });
  }
}

function flagsFor(isPublic: boolean): MessageFlags | undefined {
  return isPublic ? undefined : MessageFlags.Ephemeral;
}
