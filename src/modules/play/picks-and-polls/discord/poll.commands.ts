import { Injectable } from '@nestjs/common';
import {
  Command,
  defineCommand,
  type MemberContext,
  option,
  type OptionsOf,
  type Reply,
  success,
  typedList,
} from '../../../../platform/index.js';
import { answersSchema, HOURS, MAX_QUESTION, PollsService } from '../polls.service.js';

const MAX_TYPED = 600;

const poll = defineCommand({
  name: 'poll',
  description: 'Ask this channel a question',
  access: 'member',
  options: {
    question: option.text('What to ask', MAX_QUESTION),
    answers: option
      .parsed(
        '2 to 10, with commas or | between them; else Yes and No',
        typedList(MAX_TYPED).pipe(answersSchema),
        MAX_TYPED,
      )
      .optional(),
    hours: option.integer('How long it is open, if not 24 hours', HOURS).optional(),
    multiple: option.boolean('Whether one may vote for several answers').optional(),
  },
});

@Injectable()
export class PollCommands {
  constructor(private readonly polls: PollsService) {}

  @Command(poll)
  async poll(ctx: MemberContext, { multiple, ...options }: OptionsOf<typeof poll>): Promise<Reply> {
    await this.polls.post(ctx, { ...options, channelId: ctx.channelId, isMultiple: multiple });
    return success('Poll made', 'It goes to this channel.');
  }
}
