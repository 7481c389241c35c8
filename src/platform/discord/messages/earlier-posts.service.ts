import { Injectable } from '@nestjs/common';
import { type APIMessage, Routes } from 'discord-api-types/v10';
import { Clock, MINUTE, SECOND } from '../../clock.js';
import type { GuildContext } from '../../tenancy/context.js';
import { compareIds, createdAt, idAt } from '../../values/ids.js';
import { DiscordApplicationService } from '../discord-application.service.js';
import { isRejection } from '../failures.js';
import { GuildRestClient } from '../guild-rest.client.js';
import type { Rendered } from '../views/render.js';

/** Discord promises "a few minutes". */
const NONCE_TRUSTED_FOR_MS = 2 * MINUTE;
/** How far Discord's clock may be from ours. */
const CLOCK_SLACK_MS = 2 * SECOND;
const PAGE_SIZE = 100;
const MOST_PAGES = 5;

export interface PostKind {
  readonly isDirectMessage?: boolean;
  /** Its text is drawn anew on each attempt, so only its titles and buttons tell it apart. */
  readonly isRedrawn?: boolean;
}

type Shown = Pick<Rendered['body'], 'content' | 'embeds' | 'components' | 'poll'> | APIMessage;

/** The parts of a message that Discord gives back as they were sent, but for outer spaces. */
function likenessOf({ content, embeds, components, poll }: Shown, { isRedrawn }: PostKind): string {
  // Discord adds embeds of other types for the links in a message.
  const cards = (embeds ?? []).filter(({ type }) => type === undefined || String(type) === 'rich');
  const outline = [
    ...cards.map(({ title }) => title),
    ...(components ?? [])
      .flatMap((row) => ('components' in row ? [...row.components] : []))
      .map((part) => ('custom_id' in part ? part.custom_id : '')),
  ];
  const text = [
    content,
    poll?.question.text,
    ...cards.flatMap(({ description, fields = [] }) => [
      description,
      ...fields.map(({ value }) => value),
    ]),
  ];
  const parts = isRedrawn && outline.some(Boolean) ? outline : [...outline, ...text];
  return JSON.stringify(parts.map((part) => part?.trim() ?? ''));
}

/** Finds what an earlier attempt of a job posted, once Discord has forgotten the job's nonce. */
@Injectable()
export class EarlierPostsService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly application: DiscordApplicationService,
    private readonly clock: Clock,
  ) {}

  /** Returns the message's id. It makes no call unless an attempt of long ago is in doubt. */
  async find(
    ctx: GuildContext,
    channelId: string,
    body: Rendered['body'],
    kind: PostKind = {},
  ): Promise<string | undefined> {
    const { doubt } = ctx;
    if (!doubt || this.clock.millis() - doubt.since < NONCE_TRUSTED_FOR_MS) return undefined;

    const likeness = likenessOf(body, kind);
    // A message of the same words from outside this time is another job's.
    let after = idAt(new Date(doubt.since - CLOCK_SLACK_MS));
    const isInTime = ({ id }: APIMessage) =>
      createdAt(id).getTime() <= doubt.until + CLOCK_SLACK_MS;
    for (let page = 0; page < MOST_PAGES; page += 1) {
      const messages = await this.read(ctx, channelId, after, kind);
      const match = messages.find(
        (message) =>
          message.author.id === this.application.botUserId &&
          isInTime(message) &&
          !message.interaction_metadata &&
          likenessOf(message, kind) === likeness,
      );
      const last = messages[PAGE_SIZE - 1];
      if (match || !last || !isInTime(last)) return match?.id;
      after = last.id;
    }
    return undefined;
  }

  /** Oldest first. Where the bot may not read, a second copy is better than none. */
  private async read(
    ctx: GuildContext,
    channelId: string,
    after: string,
    { isDirectMessage = false }: PostKind,
  ): Promise<APIMessage[]> {
    try {
      const messages = await this.rest.get<APIMessage[]>(ctx, Routes.channelMessages(channelId), {
        query: new URLSearchParams({ after, limit: String(PAGE_SIZE) }),
        headers: { 'cache-control': 'no-cache' },
        isDirectMessage,
      });
      return messages.toSorted((one, other) => compareIds(one.id, other.id));
    } catch (error) {
      if (isRejection(error)) return [];
      throw error;
    }
  }
}
