import {
  type APIInteraction,
  type APIMessage,
  InteractionResponseType as Callback,
  MessageFlags,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import type { Log } from '../../observability/log.js';
import type { Standing } from '../../tenancy/standing.js';
import type { DiscordRestClient } from '../discord-rest.client.js';
import { isOutage, isRejection } from '../failures.js';
import { type Message, warning } from '../views/message.js';
import { render } from '../views/render.js';
import type { Suggestion } from './command.js';
import { isContentRefused, isTokenDead, sendOrSimplify } from './fallback.js';
import type { Reply } from './reply.js';

/** Answers one interaction, in whichever way is still open: at once, or after a deferral. */
export class Responder {
  /** Set once known, for the guild's branding. */
  standing: Standing | undefined;
  private deferral: Promise<void> | undefined;
  private isAnswered = false;
  private isAcknowledged = false;
  /** The reply that is there to edit. None for a component, or once it has been deleted. */
  private placeholder: { isPublic: boolean } | undefined;
  private readonly hasMessage: boolean;

  constructor(
    private readonly rest: DiscordRestClient,
    private readonly interaction: APIInteraction,
    private readonly isPublic: boolean,
    private readonly log?: Log,
  ) {
    this.hasMessage = interaction.message !== undefined;
  }

  /** Buys fifteen minutes. It rejects if the three seconds are over, or another has answered. */
  defer(): Promise<void> {
    if (this.isAnswered) return Promise.resolve();
    this.deferral ??= this.acknowledge(this.isPublic);
    return this.deferral;
  }

  async send(reply: Reply, isPublic = this.isPublic): Promise<void> {
    this.isAnswered = true;
    await this.deferral?.catch(ignoreUnsureAnswer);

    if ('modal' in reply) {
      if (!this.deferral) return this.openForm(reply.modal);
      return this.send(
        warning('That took too long', 'The form could not open in time. Please try again.'),
        false,
      );
    }
    const message = 'update' in reply ? reply.update : reply;
    const isUpdate = 'update' in reply && this.hasMessage;
    const refusal = await sendOrSimplify(message, (form) => {
      // Others may use the message too, so a form that would strip its controls is shown apart.
      const keepsControls = form.components === message.components || !message.components?.length;
      return isUpdate && keepsControls ? this.update(form) : this.post(form, isPublic);
    });
    if (refusal)
      this.log?.warn({ code: refusal.code, id: this.interaction.id }, 'A reply went as plain text');
  }

  suggest(choices: readonly Suggestion[]): Promise<void> {
    return this.callback(Callback.ApplicationCommandAutocompleteResult, { choices });
  }

  private get original(): ReturnType<typeof Routes.webhookMessage> {
    return Routes.webhookMessage(this.interaction.application_id, this.interaction.token);
  }

  private async openForm(modal: object): Promise<void> {
    try {
      await this.callback(Callback.Modal, modal).catch(ignoreUnsureAnswer);
    } catch (error) {
      if (!isContentRefused(error)) throw error;
      this.log?.warn({ code: error.code, id: this.interaction.id }, 'A form was refused');
      await this.send(warning('The form cannot be shown', 'Discord refused it.'), false);
    }
  }

  private async update(message: Message): Promise<void> {
    const { body, files } = render(message, this.standing);
    if (!this.isAcknowledged) {
      // An upload can take longer than the three seconds.
      if (files.length > 0) await this.acknowledge(false).catch(ignoreUnsureAnswer);
      else if (await this.answersAtOnce(Callback.UpdateMessage, body)) return;
    }
    await this.rest.patch(this.original, { body, files, auth: false });
  }

  private async post(message: Message, isPublic: boolean): Promise<void> {
    const { body, files } = render(message, this.standing);
    const flagged = { ...body, flags: flagsFor(isPublic) };
    if (!this.isAcknowledged) {
      if (files.length > 0) await this.acknowledge(isPublic).catch(ignoreUnsureAnswer);
      else if (await this.answersAtOnce(Callback.ChannelMessageWithSource, flagged)) return;
      else this.placeholder = await this.findPlaceholder();
    }

    if (this.placeholder?.isPublic === isPublic) {
      await this.rest.patch(this.original, { body, files, auth: false });
      return;
    }
    // A placeholder cannot change who sees it, so a private answer replaces a public one.
    if (this.placeholder) await this.rest.delete(this.original, { auth: false });
    this.placeholder = undefined;
    const { application_id: applicationId, token } = this.interaction;
    await this.rest.post(Routes.webhook(applicationId, token), {
      body: flagged,
      files,
      auth: false,
    });
  }

  /** After an answer of unknown outcome. A component's own message is no placeholder. */
  private async findPlaceholder(): Promise<Responder['placeholder']> {
    const { id, flags = 0 } = await this.rest.get<APIMessage>(this.original, { auth: false });
    if (id === this.interaction.message?.id) return undefined;
    return { isPublic: !(flags & MessageFlags.Ephemeral) };
  }

  private acknowledge(isPublic: boolean): Promise<void> {
    if (this.hasMessage) return this.callback(Callback.DeferredMessageUpdate);
    this.placeholder = { isPublic };
    return this.callback(Callback.DeferredChannelMessageWithSource, { flags: flagsFor(isPublic) });
  }

  /** False if Discord has an answer that may not be this one, which an edit then replaces. */
  private async answersAtOnce(type: Callback, data: object): Promise<boolean> {
    try {
      await this.callback(type, data);
      return true;
    } catch (error) {
      ignoreUnsureAnswer(error);
      return false;
    }
  }

  /** Safe to repeat: Discord takes one callback, and refuses any later one. */
  private async callback(type: Callback, data?: object): Promise<void> {
    const { id, token } = this.interaction;
    const send = (): Promise<unknown> =>
      this.rest.post(Routes.interactionCallback(id, token), { body: { type, data }, auth: false });
    try {
      await send().catch((error: unknown) => {
        if (isOutage(error) && !isTokenDead(error)) return send();
        throw error;
      });
      this.isAcknowledged = true;
    } catch (error) {
      this.isAcknowledged = isUnsureAnswer(error);
      throw error;
    }
  }
}

/** The callback's answer was lost, or an earlier callback got there first. */
function isUnsureAnswer(error: unknown): boolean {
  if (isTokenDead(error)) return false;
  return isOutage(error) || isRejection(error, Code.InteractionHasAlreadyBeenAcknowledged);
}

function ignoreUnsureAnswer(error: unknown): void {
  if (!isUnsureAnswer(error)) throw error;
}

function flagsFor(isPublic: boolean): MessageFlags | undefined {
  return isPublic ? undefined : MessageFlags.Ephemeral;
}
