import { Injectable } from '@nestjs/common';
import {
  card,
  Command,
  defineCommand,
  type MemberContext,
  option,
  type OptionsOf,
  type Reply,
} from '../../../../platform/index.js';
import { VisibilityService } from '../../../core/guilds/index.js';
import {
  clearedCard,
  lockCard,
  lockdownCard,
  slowmodeCard,
  unlockCard,
} from '../channels/channel.views.js';
import { SlowmodeAndPurgeService, SLOWABLE } from '../channels/slowmode-and-purge.service.js';
import { LocksService } from '../channels/locks.service.js';
import { MAX_CLEARED, MAX_SLOWMODE_SECONDS } from '../limits.js';
import { forAdmins, forModerators, reason } from './shared-options.js';

const WHICH = 'Which channel, if not this one';
// Discord's OpenAPI document lacks media channels, so a list of kinds would leave them out.
const channel = option.channel(WHICH, 'any').optional();

const lock = defineCommand({
  name: 'moderation channel lock',
  description: 'Stop members from writing in a channel or thread',
  ...forModerators,
  options: { channel, reason },
});
const unlock = defineCommand({
  name: 'moderation channel unlock',
  description: "Put a locked channel's permissions back",
  ...forModerators,
  options: { channel },
});
const slowmode = defineCommand({
  name: 'moderation channel slowmode',
  description: 'Make members wait between messages',
  ...forModerators,
  options: {
    seconds: option.integer('The wait. 0 turns it off', { min: 0, max: MAX_SLOWMODE_SECONDS }),
    channel: option.channel(WHICH, SLOWABLE).optional(),
  },
});
const lockDown = defineCommand({
  name: 'moderation lockdown activate',
  description: 'Lock every lockdown channel',
  ...forAdmins,
  options: { reason },
});
const removeLockdown = defineCommand({
  name: 'moderation lockdown remove',
  description: 'End the lockdown',
  ...forAdmins,
});
const clear = defineCommand({
  name: 'moderation clearmessage',
  description: 'Delete the latest messages here, except pinned ones',
  ...forModerators,
  aliases: ['purge', 'prune'],
  options: {
    amount: option.integer('How many', { min: 1, max: MAX_CLEARED }),
    user: option.user("Only this person's").optional(),
  },
});

@Injectable()
export class ChannelCommands {
  constructor(
    private readonly locks: LocksService,
    private readonly slowmodeAndPurge: SlowmodeAndPurgeService,
    private readonly visibility: VisibilityService,
  ) {}

  @Command(lock)
  async lock(ctx: MemberContext, options: OptionsOf<typeof lock>): Promise<Reply> {
    const channelId = options.channel?.id ?? ctx.channelId;
    const { leftOpen } = await this.locks.lock(ctx, channelId, options.reason);
    return card(lockCard(channelId, options.reason, leftOpen));
  }

  @Command(unlock)
  async unlock(ctx: MemberContext, options: OptionsOf<typeof unlock>): Promise<Reply> {
    const channelId = options.channel?.id ?? ctx.channelId;
    return card(unlockCard(channelId, (await this.locks.unlock(ctx, channelId)).isLockdown));
  }

  @Command(slowmode)
  async slowmode(ctx: MemberContext, options: OptionsOf<typeof slowmode>): Promise<Reply> {
    const channelId = options.channel?.id ?? ctx.channelId;
    await this.slowmodeAndPurge.slow(ctx, channelId, options.seconds);
    return card(slowmodeCard(channelId, options.seconds));
  }

  @Command(lockDown)
  async lockDown(ctx: MemberContext, options: OptionsOf<typeof lockDown>): Promise<Reply> {
    const hidden = await this.visibility.hiddenFromActor(ctx);
    const report = await this.locks.lockDown(ctx, options.reason);
    return card(lockdownCard(report, true, options.reason, hidden));
  }

  @Command(removeLockdown)
  async removeLockdown(ctx: MemberContext): Promise<Reply> {
    const hidden = await this.visibility.hiddenFromActor(ctx);
    return card(lockdownCard(await this.locks.removeLockdown(ctx), false, undefined, hidden));
  }

  /** Only what was there before the command, which spares the command's own public reply. */
  @Command(clear)
  async clear(ctx: MemberContext, { amount, user }: OptionsOf<typeof clear>): Promise<Reply> {
    const order = { amount, userId: user?.userId, before: ctx.interactionId };
    return card(
      clearedCard(ctx.channelId, await this.slowmodeAndPurge.clear(ctx, ctx.channelId, order)),
    );
  }
}
