import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits } from 'discord-api-types/v10';
import { Clock } from '../../clock.js';
import { forbidden, notFound, Refusal } from '../../errors.js';
import { truncate } from '../../values/text.js';
import { MessengerService } from '../messages/messenger.service.js';
import { MAX_CHOICES } from '../views/controls.js';
import { channelMention } from '../views/markup.js';
import { success } from '../views/message.js';
import type { Suggestion } from './command.js';
import { CommandTableService } from './command-table.service.js';
import { audienceOptions, takesReplyChannel } from './command-tree.js';
import { expired, type Use } from './component.js';
import { decodeCustomId } from './custom-id.js';
import type { Invocation } from './invocation.js';
import { admitMember, type MemberContext } from './member-context.js';
import { readOptions } from './options.js';
import type { Reply } from './reply.js';
import { needToPost } from '../obstacles/obstacle.js';
import { ObstaclesService } from '../obstacles/obstacles.service.js';

const CAN_POST = PermissionFlagsBits.ViewChannel | PermissionFlagsBits.SendMessages;

/** Finds the handler of a command or component, and calls it if the gate lets the member in. */
@Injectable()
export class DispatcherService {
  constructor(
    private readonly table: CommandTableService,
    private readonly messenger: MessengerService,
    private readonly obstacles: ObstaclesService,
    private readonly clock: Clock,
  ) {}

  /** Known before the command runs, since a deferral already fixes who sees the reply. */
  isPublic({ name, given }: Invocation): boolean {
    const spec = (this.table.commands.get(name) ?? this.table.menus.get(name))?.entry.spec;
    if (spec?.audience !== 'chosen') return spec?.audience === 'public';
    return given.get('public') === true && !(takesReplyChannel(spec) && given.has('channel'));
  }

  async command(ctx: MemberContext, { name, given, resolved }: Invocation): Promise<Reply> {
    const handler = this.table.commands.get(name) ?? this.table.menus.get(name);
    if (!handler) throw notFound('This command no longer exists.');
    const { spec, run } = handler.entry;
    admitMember(ctx, handler.feature, spec);

    const channel = takesReplyChannel(spec)
      ? readOptions(audienceOptions, given, resolved).channel
      : undefined;
    if (channel && (BigInt(channel.permissions) & CAN_POST) !== CAN_POST) {
      throw forbidden('You cannot post in that channel yourself.');
    }
    if (channel) await this.obstacles.assertNone(ctx, needToPost(channel.id));
    const answer = async (): Promise<Reply> => run(handler.instance, ctx, given, resolved);
    const reply = await (spec.limit?.run(ctx.guildId, answer) ?? answer());
    if (!channel || 'modal' in reply || 'update' in reply) return reply;

    await this.messenger.post(ctx, channel.id, reply, { isAwaited: true });
    return success('Done', `The reply goes to ${channelMention(channel.id)}.`);
  }

  async component(
    ctx: MemberContext,
    customId: string,
    input: Pick<Use, 'values' | 'fields'>,
  ): Promise<Reply> {
    const { route, args, ...lock } = decodeCustomId(customId);
    const handler = this.table.components.get(route);
    if (!handler) throw expired('This message is out of date. Run the command again.');
    admitMember(ctx, handler.feature, handler.entry.spec);

    if (lock.ownerId && lock.ownerId !== ctx.userId) {
      throw forbidden(
        'These controls belong to the person who ran the command. Run it yourself to get your own.',
      );
    }
    if (lock.expiresAt && lock.expiresAt <= this.clock.now())
      throw expired('Run the command again.');
    return handler.entry.run(handler.instance, ctx, { ...input, args, lock });
  }

  /** Someone who may not run the command gets no suggestions either. */
  async suggestions(
    ctx: MemberContext,
    { name, given, focused = '' }: Invocation,
  ): Promise<Suggestion[]> {
    const handler = this.table.commands.get(name);
    const suggest = this.table.suggester(name, focused);
    if (!handler || !suggest) return [];
    try {
      admitMember(ctx, handler.feature, handler.entry.spec);
      const found = await suggest(ctx, String(given.get(focused)));
      return found
        .slice(0, MAX_CHOICES)
        .map(({ name, value }) => ({ name: truncate(name, 100), value }));
    } catch (error) {
      if (error instanceof Refusal) return [];
      throw error;
    }
  }
}
