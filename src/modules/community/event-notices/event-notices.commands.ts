import { Injectable } from '@nestjs/common';
import {
  channelMention,
  Command,
  defineCommand,
  type MemberContext,
  option,
  type OptionsOf,
  type Reply,
  success,
  type Suggestion,
  Suggests,
} from '../../../platform/index.js';
import { EventNoticesService } from './event-notices.service.js';

const event = defineCommand({
  name: 'event',
  description: 'Post a notice for a scheduled event',
  access: 'admin',
  aliases: ['eventnotify', 'setnotificationchannel'],
  options: { event: option.text("The event's name or id", 100) },
});

@Injectable()
export class EventNoticesCommands {
  constructor(private readonly notices: EventNoticesService) {}

  @Command(event)
  async notify(ctx: MemberContext, options: OptionsOf<typeof event>): Promise<Reply> {
    const { channelId } = await this.notices.notify(ctx, options.event);
    return success('Notice on its way', `It goes to ${channelMention(channelId)}.`);
  }

  @Suggests(event, 'event')
  async suggest(ctx: MemberContext, typed: string): Promise<Suggestion[]> {
    const events = await this.notices.list(ctx);
    return events
      .filter(({ name }) => name.toLowerCase().includes(typed.toLowerCase()))
      .map(({ id, name }) => ({ name, value: id }));
  }
}
