import { Injectable } from '@nestjs/common';
import type { APIMessage, APIUser } from 'discord-api-types/v10';
import {
  Clock,
  DiscordApplicationService,
  DiscordCdnClient,
  type GuildContext,
  idsIn,
  isId,
} from '../../../../platform/index.js';
import { GuildDirectoryService } from '../../../core/guilds/index.js';
import { TicketCategoriesService } from '../ticket-categories.service.js';
import { MessageHistoryService } from '../channels/message-history.service.js';
import { type Gap, Ticket } from '../tickets.entities.js';
import { Copier, type Copy } from './copies.js';
import type { Names } from './markdown-html.js';
import { messageHtml, partsOf } from './message-html.js';
import { PAGE_END, pageHead } from './page-html.js';

export interface Written {
  readonly html: Buffer;
  readonly messageCount: number;
  readonly lastMessageId: string | null;
  readonly gaps: Gap[];
  /** Attachments that would not download, and may next time. */
  readonly failedFiles: number;
}

/** Reads a ticket's whole channel into one HTML file. */
@Injectable()
export class TranscriptWriterService {
  constructor(
    private readonly history: MessageHistoryService,
    private readonly categories: TicketCategoriesService,
    private readonly directory: GuildDirectoryService,
    private readonly application: DiscordApplicationService,
    private readonly cdn: DiscordCdnClient,
    private readonly clock: Clock,
  ) {}

  async write(ctx: GuildContext, ticket: Ticket, channelId: string): Promise<Written> {
    const names = await this.namesIn(ctx);
    await this.learnUsers(ctx, names, idsIn([ticket.userId, ticket.claimedBy, ticket.closedBy]));
    const gaps = new Set<Gap>(this.application.hasContentIntent ? [] : ['message_content']);
    const copier = new Copier();
    const authors = new Map<string, APIUser>();
    const chunks: Buffer[] = [];
    let previous: APIMessage | undefined;

    for await (const page of this.history.pages(ctx, channelId)) {
      await this.learnUsers(
        ctx,
        names,
        userIdsIn(page),
        page.flatMap(({ mentions }) => mentions),
      );
      for (const message of page) {
        authors.set(message.author.id, message.author);
        if (message.thread) gaps.add('threads');
        const copies = await this.copiesFor(message, copier);
        chunks.push(
          Buffer.from(
            messageHtml(message, previous, {
              names,
              copies,
              hasContent: !gaps.has('message_content'),
            }),
          ),
        );
        previous = message;
      }
    }
    if (copier.missed > 0) gaps.add('files');

    const head = pageHead({
      ticket,
      names,
      guildName: (await this.directory.guild(ctx)).name,
      categoryName: (await this.categories.get(ctx, ticket.categoryId)).name,
      messageCount: chunks.length,
      gaps: [...gaps],
      avatars: await this.avatarsOf(authors.values(), copier),
      madeAt: this.clock.now(),
    });
    return {
      html: Buffer.concat([Buffer.from(head), ...chunks, Buffer.from(PAGE_END)]),
      messageCount: chunks.length,
      lastMessageId: previous?.id ?? null,
      gaps: [...gaps],
      failedFiles: copier.failed,
    };
  }

  /** By the address that the message gives. The bot's own files are earlier transcripts. */
  private async copiesFor(message: APIMessage, copier: Copier): Promise<Map<string, Copy>> {
    const copies = new Map<string, Copy>();
    if (message.author.id === this.application.botUserId) return copies;
    for (const { attachments, embeds } of partsOf(message)) {
      for (const attachment of attachments) {
        const copy = await copier.attachment(attachment);
        if (copy) copies.set(attachment.url, copy);
      }
      for (const picture of embeds.flatMap((embed) => embed.image ?? embed.thumbnail ?? [])) {
        const dataUrl = await copier.picture(picture.proxy_url);
        if (dataUrl) copies.set(picture.url, { isImage: true, dataUrl });
      }
    }
    return copies;
  }

  private async avatarsOf(users: Iterable<APIUser>, copier: Copier): Promise<Map<string, string>> {
    const avatars = new Map<string, string>();
    for (const { id: userId, avatar } of users) {
      const dataUrl = avatar && (await copier.picture(this.cdn.avatarUrl(userId, avatar, 64)));
      if (dataUrl) avatars.set(userId, dataUrl);
    }
    return avatars;
  }

  private async namesIn(ctx: GuildContext): Promise<Names> {
    const byId = (items: { id: string; name: string }[]) =>
      new Map(items.map((item) => [item.id, item.name]));
    return {
      user: new Map(),
      role: byId(await this.directory.roles(ctx)),
      channel: byId((await this.directory.namedChannels(ctx)).filter(({ isHidden }) => !isHidden)),
    };
  }

  private async learnUsers(
    ctx: GuildContext,
    { user }: Names,
    userIds: string[],
    given: APIUser[] = [],
  ): Promise<void> {
    const members = await this.directory.members(
      ctx,
      userIds.filter((userId) => !user.has(userId)),
    );
    for (const [userId, { displayName }] of members) user.set(userId, displayName);
    for (const one of given)
      if (!user.has(one.id)) user.set(one.id, one.global_name ?? one.username);
  }
}

function userIdsIn(page: readonly APIMessage[]): string[] {
  const mentioned = [...JSON.stringify(page).matchAll(/<@!?(\d+)>/g)].map(
    ([, userId = '']) => userId,
  );
  return [...new Set([...page.map(({ author }) => author.id), ...mentioned])].filter(isId);
}
