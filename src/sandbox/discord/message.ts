import { MessageFlags } from 'discord-api-types/v10';
import type { SimAttachment } from './cdn.js';
import {
  type Control,
  type Embed,
  type MessageBody,
  textsOf,
  type Upload,
} from './limits/message.js';
import { userPayload } from './payloads.js';
import { SimPoll } from './poll.js';
import type { ChannelState, UserState } from './state.js';

/** A message as people see it. It changes in place when it is edited. */
export class SimMessage {
  content = '';
  embeds: Embed[] = [];
  rows: NonNullable<MessageBody['components']> = [];
  files: readonly Upload[] = [];
  /** What a person has attached, on the file host. */
  attachments: readonly SimAttachment[] = [];
  repliesTo: SimMessage | undefined;
  poll: SimPoll | undefined;
  flags = 0;
  /** Who was notified: user ids, role ids and `everyone`. */
  pings: string[] = [];
  /** Who has reacted, by emoji. */
  readonly reactions = new Map<string, Set<string>>();
  edits = 0;
  isDeleted = false;
  isPinned = false;
  isReadAloud = false;

  constructor(
    readonly id: string,
    readonly channel: ChannelState,
    readonly author: UserState,
    readonly timestamp: string,
    readonly type = 0,
  ) {}

  /** Only the person who asked sees it. */
  get isPrivate(): boolean {
    return (this.flags & MessageFlags.Ephemeral) !== 0;
  }

  /** The content and every embed's text, a part on each line. */
  get text(): string {
    return [this.content, ...this.embeds.flatMap(textsOf)].filter(Boolean).join('\n');
  }

  get controls(): Control[] {
    return this.rows.flatMap((row): Control[] => row.components);
  }

  /** The buttons' labels. */
  get buttons(): string[] {
    return this.controls.flatMap((control) => ('style' in control ? (control.label ?? []) : []));
  }

  /** `parsedByDefault` is what pings when the body does not say. */
  write(body: MessageBody, parsedByDefault: readonly string[]): this {
    this.content = body.content ?? this.content;
    this.embeds = body.embeds ?? this.embeds;
    if (body.poll) this.poll = new SimPoll(body.poll, this.timestamp);
    this.isReadAloud = body.tts ?? this.isReadAloud;
    this.rows = body.components ?? this.rows;
    this.files = body.attachments ? body.files : [...this.files, ...body.files];

    const { parse, users, roles } = body.allowed_mentions ?? {
      parse: parsedByDefault,
      users: [],
      roles: [],
    };
    const parsed: readonly string[] = parse;
    const listed: readonly string[] = [...users, ...roles];
    const mentioned = [...this.content.matchAll(/(?<!\\)<@(&?)!?(\d+)>/g)]
      .filter(
        ([, isRole, id = '']) => parsed.includes(isRole ? 'roles' : 'users') || listed.includes(id),
      )
      .map(([, , id = '']) => id);
    const everyone = parsed.includes('everyone') && /@(everyone|here)/.test(this.content);
    this.pings = [...new Set(mentioned), ...(everyone ? ['everyone'] : [])];
    return this;
  }

  edit(body: MessageBody, parsedByDefault: readonly string[]): this {
    this.edits += 1;
    return this.write(body, parsedByDefault);
  }

  payload() {
    return {
      id: this.id,
      channel_id: this.channel.id,
      author: userPayload(this.author),
      type: this.type,
      content: this.content,
      timestamp: this.timestamp,
      edited_timestamp: null,
      tts: this.isReadAloud,
      mention_everyone: this.pings.includes('everyone'),
      mentions: [],
      mention_roles: [],
      attachments: [
        ...this.attachments,
        ...this.files.map(({ name, data }, index) => ({
          id: String(index),
          filename: name,
          size: data.length,
        })),
      ],
      ...this.reference(),
      embeds: this.embeds,
      components: this.rows,
      ...(this.poll && { poll: this.poll.payload() }),
      pinned: this.isPinned,
      flags: this.flags,
    };
  }

  private reference(): object {
    const { repliesTo } = this;
    if (!repliesTo) return {};
    return {
      message_reference: { message_id: repliesTo.id, channel_id: this.channel.id },
      referenced_message: repliesTo.isDeleted ? null : repliesTo.payload(),
    };
  }
}
