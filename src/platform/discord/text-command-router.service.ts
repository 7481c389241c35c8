import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import type { GatewayMessageCreateDispatchData } from 'discord-api-types/v10';
import { Clock, MINUTE } from '../clock.js';
import { Hook, HooksService } from '../features/hooks.service.js';
import { Log } from '../observability/log.js';
import { messageOf } from '../errors.js';

export const MAX_PREFIX = 10;

/** A resume replays old messages, whose authors have stopped waiting. */
const STALE_AFTER_MS = 5 * MINUTE;
/** More are dropped, so that a flood in one guild piles up nothing. */
const AT_ONCE_IN_A_GUILD = 10;

/** A person's message that looks like a text command. Its text must never be stored or logged. */
export interface TypedLine {
  readonly guildId: string;
  readonly channelId: string;
  readonly messageId: string;
  readonly userId: string;
  readonly roleIds: string[];
  readonly text: string;
}

/** The words, of plain letters, that can follow a guild's prefix. */
export const textCommandWords = new Hook<[], string[]>();

/** The prefix may not be this guild's, and a message may come twice. */
export const textCommandTyped = new Hook<[line: TypedLine]>();

/** The only reader of message text. An ordinary message costs one look at its first characters. */
@Injectable()
export class TextCommandRouterService implements BeforeApplicationShutdown {
  private pattern: RegExp | undefined;
  private readonly underWay = new Map<Promise<unknown>, string>();

  constructor(
    private readonly hooks: HooksService,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  get isIdle(): boolean {
    return this.underWay.size === 0;
  }

  /** Until this is called, no text is looked at. */
  async listen(): Promise<void> {
    const words = (await this.hooks.run(textCommandWords)).flat();
    if (words.length > 0)
      this.pattern = new RegExp(`^\\S{1,${MAX_PREFIX}}?(?:${words.join('|')})(?:\\s|$)`, 'i');
  }

  /** Takes a message that a person wrote. */
  receive(message: GatewayMessageCreateDispatchData): void {
    if (!this.pattern?.test(message.content)) return;
    const { guild_id: guildId, member, id: messageId } = message;
    if (!guildId || !member) return;
    if (this.clock.millis() - Date.parse(message.timestamp) > STALE_AFTER_MS) return;
    if ([...this.underWay.values()].filter((id) => id === guildId).length >= AT_ONCE_IN_A_GUILD)
      return;

    const work = this.hooks
      .run(textCommandTyped, {
        guildId,
        messageId,
        channelId: message.channel_id,
        userId: message.author.id,
        roleIds: member.roles,
        text: message.content,
      })
      // The error itself may hold the request's body, and so the text.
      .catch((error: unknown) =>
        this.log.warn({ reason: messageOf(error), messageId }, 'A text command was not answered'),
      )
      .finally(() => this.underWay.delete(work));
    this.underWay.set(work, guildId);
  }

  async beforeApplicationShutdown(): Promise<void> {
    await Promise.all(this.underWay.keys());
  }
}
