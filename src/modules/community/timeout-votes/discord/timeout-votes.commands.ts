import { Injectable } from '@nestjs/common';
import {
  type ArgsOf,
  Command,
  Component,
  defineCommand,
  Draws,
  type GuildContext,
  isRefusal,
  type MemberContext,
  type Message,
  notFound,
  option,
  type OptionsOf,
  type Reply,
  success,
  timeTag,
  update,
  warning,
} from '../../../../platform/index.js';
import { memberOf } from '../../../core/guilds/index.js';
import { TimeoutVotesService } from '../timeout-votes.service.js';
import { ESCAPE_ROLL, TimeoutsService } from '../timeouts.service.js';
import { castVote, liftTimeout, voteView } from './timeout-votes.views.js';
import { votePanel } from '../timeout-votes.feature.js';

const start = defineCommand({
  name: 'votetimeout start',
  description: 'Start a 30-second vote to send a member to timeout, or join it',
  access: 'member',
  options: { user: option.user('Who should go') },
});
const roll = defineCommand({
  name: 'votetimeout roll',
  description: `Roll ${ESCAPE_ROLL} or more to escape your timeout`,
  access: 'member',
  audience: 'public',
  aliases: ['timeout roll'],
});

@Injectable()
export class TimeoutVotesCommands {
  constructor(
    private readonly timeoutVotes: TimeoutVotesService,
    private readonly timeouts: TimeoutsService,
  ) {}

  @Command(start)
  async start(ctx: MemberContext, { user }: OptionsOf<typeof start>): Promise<Reply> {
    const { dueAt } = await this.timeoutVotes.propose(ctx, {
      userId: memberOf(user),
      roleIds: user.roleIds,
    });
    return success('Your vote counts', `The vote ends ${timeTag(dueAt)}.`);
  }

  @Command(roll)
  async roll(ctx: MemberContext): Promise<Reply> {
    const rolled = await this.timeouts.roll(ctx, ctx.userId);
    return rolled >= ESCAPE_ROLL
      ? success(`🎲 ${rolled}`, 'You are free.')
      : warning(`🎲 ${rolled}`, `You need ${ESCAPE_ROLL}. Try again in a minute.`);
  }

  @Component(castVote)
  async cast(ctx: MemberContext, { voteId, ballot }: ArgsOf<typeof castVote>): Promise<Reply> {
    await this.timeoutVotes.cast(ctx, voteId, ctx.userId, ballot === 'for');
    return success('Your vote counts');
  }

  @Component(liftTimeout)
  async lift(ctx: MemberContext, { voteId }: ArgsOf<typeof liftTimeout>): Promise<Reply> {
    return update(voteView(await this.timeouts.lift(ctx, voteId)));
  }

  @Draws(votePanel)
  async draw(ctx: GuildContext, voteId: string): Promise<Message> {
    try {
      return voteView(await this.timeouts.find(ctx, voteId));
    } catch (error) {
      // Its member has had their data erased.
      if (isRefusal(error, notFound)) return warning('This vote is over');
      throw error;
    }
  }
}
