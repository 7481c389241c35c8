import { randomBytes } from 'node:crypto';
import {
  InteractionResponseType as Callback,
  InteractionType,
  MessageFlags,
  RESTJSONErrorCodes as Code,
} from 'discord-api-types/v10';
import { z } from 'zod';
import { ApiError, found, Malformed, readBody } from '../api-error.js';
import type { SimGuild } from '../guild.js';
import { choices } from '../limits/commands.js';
import { readMessage, type Upload } from '../limits/message.js';
import { type ModalBody, modalBody } from '../limits/modal.js';
import type { SimMessage } from '../message.js';
import { assertMayUpload } from '../server-rules.js';
import type { ChannelState } from '../state.js';

const FIRST_ANSWER_MS = 3000;
const TOKEN_LIFE_MS = 15 * 60_000;
const PINGS_BY_DEFAULT = ['users'];
const COMMAND_REPLY = 20;

const callbackBody = z.strictObject({ type: z.enum(Callback), data: z.unknown().optional() });
const deferralData = z
  .strictObject({ flags: z.literal(MessageFlags.Ephemeral).optional() })
  .optional();

export class SimModal {
  constructor(
    readonly body: ModalBody,
    readonly channel: ChannelState,
    /** The message whose component opened it. */
    readonly source: SimMessage | undefined,
  ) {}

  get title(): string {
    return this.body.title;
  }

  /** Each field's label, with what it is filled with. */
  get fields(): Record<string, string> {
    return Object.fromEntries(
      this.body.components.map(({ label, component }) => [label, component.value ?? '']),
    );
  }
}

/** What the person ends up looking at: a message, a modal, or autocomplete's suggestions. */
export type Outcome = SimMessage | SimModal | z.infer<typeof choices>;

/** One interaction, from its creation to the end of its token. */
export class Exchange {
  readonly token = randomBytes(24).toString('base64url');
  /** Every message that it has made, the private ones too. */
  readonly posted: SimMessage[] = [];
  wasDeferred = false;
  private readonly createdAt: number;
  private readonly result = Promise.withResolvers<Outcome>();
  private readonly deadline: NodeJS.Timeout;
  private isAcknowledged = false;
  private original: SimMessage | undefined;
  private isLoading = false;

  constructor(
    readonly id: string,
    private readonly type: InteractionType,
    readonly guild: SimGuild,
    private readonly channel: ChannelState,
    private readonly source?: SimMessage,
  ) {
    this.createdAt = guild.discord.clock.millis();
    this.deadline = setTimeout(
      () => this.result.reject(new Error('The application did not respond.')),
      FIRST_ANSWER_MS,
    );
  }

  get outcome(): Promise<Outcome> {
    return this.result.promise;
  }

  get isExpired(): boolean {
    return this.age > TOKEN_LIFE_MS;
  }

  callback(body: unknown, files: readonly Upload[]): undefined {
    if (this.isAcknowledged)
      throw new ApiError(
        400,
        Code.InteractionHasAlreadyBeenAcknowledged,
        'Interaction has already been acknowledged.',
      );
    if (this.age > FIRST_ANSWER_MS)
      throw new ApiError(404, Code.UnknownInteraction, 'Unknown interaction');
    const { type, data } = readBody(callbackBody, body);
    if (!this.allowedCallbacks().includes(type))
      throw new Malformed(`callback ${type} cannot answer this interaction`);

    assertMayUpload(this.guild, files);
    this.answer(type, data, files);
    this.isAcknowledged = true;
    clearTimeout(this.deadline);
  }

  readOriginal(): object {
    const message = this.originalMessage();
    return {
      ...message.payload(),
      flags: message.flags | (this.isLoading ? MessageFlags.Loading : 0),
    };
  }

  editOriginal(body: unknown, files: readonly Upload[]): SimMessage {
    const original = this.originalMessage();
    assertMayUpload(this.guild, files);
    const message = original.edit(readMessage(body, files, true), PINGS_BY_DEFAULT);
    this.isLoading = false;
    this.result.resolve(message);
    return message;
  }

  deleteOriginal(): undefined {
    this.guild.deleteMessage(this.originalMessage());
    this.isLoading = false;
  }

  /** The first follow-up after a deferral fills the placeholder, and cannot change who sees it. */
  followUp(body: unknown, files: readonly Upload[]): SimMessage {
    this.assertUsable();
    if (this.isLoading) return this.editOriginal(body, files);
    assertMayUpload(this.guild, files);
    const message = this.post(body, files);
    this.result.resolve(message);
    return message;
  }

  private get age(): number {
    return this.guild.discord.clock.millis() - this.createdAt;
  }

  private allowedCallbacks(): Callback[] {
    if (this.type === InteractionType.ApplicationCommandAutocomplete)
      return [Callback.ApplicationCommandAutocompleteResult];
    return [
      Callback.ChannelMessageWithSource,
      Callback.DeferredChannelMessageWithSource,
      ...(this.source ? [Callback.DeferredMessageUpdate, Callback.UpdateMessage] : []),
      ...(this.type === InteractionType.ModalSubmit ? [] : [Callback.Modal]),
    ];
  }

  private answer(type: Callback, data: unknown, files: readonly Upload[]): void {
    if (type === Callback.ApplicationCommandAutocompleteResult) {
      this.result.resolve(readBody(z.strictObject({ choices }), data).choices);
    } else if (type === Callback.Modal) {
      this.result.resolve(new SimModal(readBody(modalBody, data), this.channel, this.source));
    } else if (type === Callback.ChannelMessageWithSource) {
      this.original = this.post(data, files);
      this.result.resolve(this.original);
    } else if (type === Callback.DeferredChannelMessageWithSource) {
      this.original = this.show(this.draft(), readBody(deferralData, data)?.flags);
      this.isLoading = this.wasDeferred = true;
    } else if (type === Callback.UpdateMessage && this.source) {
      this.original = this.source.edit(readMessage(data, files, true), PINGS_BY_DEFAULT);
      this.result.resolve(this.original);
    } else {
      this.original = this.source;
      this.wasDeferred = true;
    }
  }

  private draft(): SimMessage {
    return this.guild.draft(this.channel, this.guild.discord.bot, COMMAND_REPLY);
  }

  private post(data: unknown, files: readonly Upload[]): SimMessage {
    const body = readMessage(data, files);
    if (body.nonce !== undefined) throw new Malformed('an interaction reply takes no nonce');
    return this.show(this.draft().write(body, PINGS_BY_DEFAULT), body.flags);
  }

  private show(message: SimMessage, flags = 0): SimMessage {
    message.flags = flags;
    this.posted.push(message);
    return message.isPrivate ? message : this.guild.publish(message);
  }

  private assertUsable(): void {
    if (this.isExpired) throw new ApiError(401, Code.InvalidWebhookToken, 'Invalid Webhook Token');
    if (!this.isAcknowledged) throw new ApiError(404, Code.UnknownWebhook, 'Unknown Webhook');
  }

  private originalMessage(): SimMessage {
    this.assertUsable();
    return found(
      this.original?.isDeleted ? undefined : this.original,
      Code.UnknownMessage,
      'Message',
    );
  }
}
