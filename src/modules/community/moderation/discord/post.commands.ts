import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  type ArgsOf,
  CANCELLED,
  channelMention,
  Command,
  Component,
  defineCommand,
  DraftsService,
  id,
  inTransaction,
  invalidRequest,
  type MemberContext,
  type Message,
  option,
  type OptionsOf,
  parseInput,
  type Reply,
  success,
  update,
  type Use,
} from '../../../../platform/index.js';
import { MAX_ANNOUNCEMENT } from '../limits.js';
import {
  builder,
  type Building,
  closeBuilder,
  fieldForm,
  openField,
  openPart,
  partForm,
  pickChannel,
  saveField,
  savePart,
} from '../posts/builder.views.js';
import { EMBED_LIMITS, embedField, embedSchema, isBlank, withLineBreaks } from '../posts/embed.js';
import { PostsService } from '../posts/posts.service.js';
import { forAdmins, forModerators } from './shared-options.js';

const embed = defineCommand({
  name: 'moderation embed',
  description: 'Build an embed with a live preview, or give its text to post it at once',
  ...forModerators,
  options: {
    title: option.text('Its title', EMBED_LIMITS.title).optional(),
    description: option
      .text('Its text. \\n starts a new line', EMBED_LIMITS.description)
      .optional(),
    color: option.text('Such as #f5b700', 7).optional(),
    channel: option.channel('Where to post it, if not here').optional(),
  },
});
const announce = defineCommand({
  name: 'moderation announce',
  description: 'Post an announcement',
  ...forAdmins,
  options: {
    channel: option.channel('Where to post it'),
    message: option.text('Its text. \\n starts a new line', MAX_ANNOUNCEMENT),
  },
});

const draftSchema = z.object({ channelId: id, embed: embedSchema });

function typed(fields: Readonly<Record<string, string | undefined>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(fields).map(([name, value = '']) => [name, withLineBreaks(value).trim()]),
  );
}

function sent(channelId: string): Message {
  return success('Sent', `It goes to ${channelMention(channelId)}.`);
}

@Injectable()
export class PostCommands {
  constructor(
    private readonly posts: PostsService,
    private readonly drafts: DraftsService,
  ) {}

  @Command(announce)
  async announce(
    ctx: MemberContext,
    { channel, message }: OptionsOf<typeof announce>,
  ): Promise<Reply> {
    await this.posts.announce(ctx, channel.id, withLineBreaks(message));
    return sent(channel.id);
  }

  @Command(embed)
  async embed(ctx: MemberContext, { channel, ...parts }: OptionsOf<typeof embed>): Promise<Reply> {
    const draft = {
      channelId: channel?.id ?? ctx.channelId,
      embed: parseInput(embedSchema, typed(parts), 'embed'),
    };
    if (isBlank(draft.embed))
      return builder({
        ...draft,
        draftId: await this.drafts.create(ctx, draft),
        ownerId: ctx.userId,
      });
    await this.posts.embed(ctx, draft.channelId, draft.embed);
    return sent(draft.channelId);
  }

  @Component(openPart)
  async openPart(ctx: MemberContext, { draftId, part }: ArgsOf<typeof openPart>): Promise<Reply> {
    return partForm(await this.read(ctx, draftId), part);
  }

  @Component(savePart)
  savePart(ctx: MemberContext, { draftId }: ArgsOf<typeof savePart>, use: Use): Promise<Reply> {
    return this.edit(ctx, draftId, (building) => ({
      embed: { ...building.embed, ...typed(use.fields) },
    }));
  }

  @Component(openField)
  async openField(
    ctx: MemberContext,
    { draftId, via }: ArgsOf<typeof openField>,
    use: Use,
  ): Promise<Reply> {
    const building = await this.read(ctx, draftId);
    return fieldForm(
      building,
      via === 'add' ? building.embed.fields.length : Number(use.values[0]),
    );
  }

  @Component(saveField)
  saveField(
    ctx: MemberContext,
    { draftId, index }: ArgsOf<typeof saveField>,
    use: Use,
  ): Promise<Reply> {
    const { name, value, inline = '' } = typed(use.fields);
    if (!/^(y|yes|n|no)?$/i.test(inline)) throw invalidRequest('Side by side: must be yes or no');
    const field =
      name || value
        ? [parseInput(embedField, { name, value, inline: /^y/i.test(inline) }, 'field')]
        : [];
    return this.edit(ctx, draftId, (building) => ({
      embed: { ...building.embed, fields: building.embed.fields.toSpliced(index, 1, ...field) },
    }));
  }

  @Component(pickChannel)
  pickChannel(
    ctx: MemberContext,
    { draftId }: ArgsOf<typeof pickChannel>,
    use: Use,
  ): Promise<Reply> {
    return this.edit(ctx, draftId, ({ channelId }) => ({ channelId: use.values[0] ?? channelId }));
  }

  @Component(closeBuilder)
  close(ctx: MemberContext, { draftId, how }: ArgsOf<typeof closeBuilder>): Promise<Reply> {
    return inTransaction(ctx, async (tx) => {
      const building = await this.read(tx, draftId);
      await this.drafts.discard(tx, draftId);
      if (how === 'discard') return update(CANCELLED);
      await this.posts.embed(tx, building.channelId, building.embed);
      return update(sent(building.channelId));
    });
  }

  private async read(ctx: MemberContext, draftId: string): Promise<Building> {
    return { ...(await this.drafts.read(ctx, draftId, draftSchema)), draftId, ownerId: ctx.userId };
  }

  private edit(
    ctx: MemberContext,
    draftId: string,
    change: (building: Building) => Partial<Building>,
  ): Promise<Reply> {
    return inTransaction(ctx, async (tx) => {
      const before = await this.read(tx, draftId);
      const changed = { ...before, ...change(before) };
      const draft = {
        channelId: changed.channelId,
        embed: parseInput(embedSchema, changed.embed, 'embed'),
      };
      await this.drafts.write(tx, draftId, draft);
      return update(builder({ ...changed, ...draft }));
    });
  }
}
