import { Injectable } from '@nestjs/common';
import { ChannelType } from 'discord-api-types/v10';
import {
  channelMention,
  Command,
  defineCommand,
  definePager,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  plural,
  quote,
  type Reply,
  success,
  timeTag,
  userMention,
} from '../../../../platform/index.js';
import { QueueCallsService } from '../queue-calls.service.js';
import { placeView, queueView } from './queue.views.js';
import { VoiceQueueService } from '../voice-queue.service.js';
import { MAX_QUEUE_TOPIC } from '../http/voice-queue.schemas.js';

const join = defineCommand({
  name: 'joinqueue',
  description: 'Wait in voice for the support staff',
  access: 'member',
  options: { topic: option.text('What you need help with', MAX_QUEUE_TOPIC).optional() },
});
const leave = defineCommand({
  name: 'leavequeue',
  description: 'Give up your place in the voice queue',
  access: 'member',
});
const position = defineCommand({
  name: 'queueposition',
  description: 'See your place in the voice queue',
  access: 'member',
});

// The staff are known by the module's own roles, which the service checks.
const next = defineCommand({
  name: 'queue next',
  description: 'Staff: move the first in line to you',
  access: 'member',
  options: {
    vc: option
      .channel('Where to. By default, your own voice channel', [ChannelType.GuildVoice])
      .optional(),
  },
});
const list = defineCommand({
  name: 'queue list',
  description: 'Staff: see who is waiting',
  access: 'member',
});
const remove = defineCommand({
  name: 'queue remove',
  description: 'Staff: take someone out of the queue',
  access: 'member',
  options: { member: option.user('Who') },
});
const clear = defineCommand({
  name: 'queue clear',
  description: 'Staff: empty the queue',
  access: 'member',
});

const queuePages = definePager({ name: 'queue', access: 'member', args: {} });

@Injectable()
export class QueueCommands {
  constructor(
    private readonly queue: VoiceQueueService,
    private readonly calls: QueueCallsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(join)
  async join(ctx: MemberContext, { topic }: OptionsOf<typeof join>): Promise<Reply> {
    return placeView(await this.queue.join(ctx, ctx.userId, topic ?? null));
  }

  @Command(leave)
  async leave(ctx: MemberContext): Promise<Reply> {
    await this.queue.leave(ctx, ctx.userId, 'left');
    return success('You have left the queue');
  }

  @Command(position)
  async position(ctx: MemberContext): Promise<Reply> {
    return placeView(await this.queue.placeOf(ctx, ctx.userId));
  }

  @Command(next)
  async next(ctx: MemberContext, { vc }: OptionsOf<typeof next>): Promise<Reply> {
    const { userId, channelId, joinedAt, topic } = await this.calls.next(ctx, vc?.id);
    return success(
      'Called',
      `${userMention(userId)} is now in ${channelMention(channelId)}. They joined the queue ${timeTag(joinedAt)}.${quote(topic)}`,
    );
  }

  @Command(list)
  list(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, queuePages, {});
  }

  @Pages(queuePages)
  async page(ctx: MemberContext, _: object, { limit, offset }: PageSlice): Promise<PageView> {
    await this.queue.assertStaff(ctx);
    const places = await this.queue.places(ctx);
    return {
      total: places.length,
      message: queueView(places.slice(offset, offset + limit), places.length),
    };
  }

  @Command(remove)
  async remove(ctx: MemberContext, { member }: OptionsOf<typeof remove>): Promise<Reply> {
    await this.queue.leave(ctx, member.userId, 'removed');
    return success('Removed', `${userMention(member.userId)} is out of the queue.`);
  }

  @Command(clear)
  async clear(ctx: MemberContext): Promise<Reply> {
    return success('Queue cleared', `Taken out: ${plural(await this.queue.clear(ctx), 'member')}.`);
  }
}
