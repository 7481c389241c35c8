import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  channelMention,
  Command,
  Component,
  ConfirmationsService,
  Confirmed,
  defineCommand,
  defineComponent,
  defineConfirmation,
  definePager,
  formatPoints,
  GUILD_LIMITS,
  id,
  type MemberContext,
  type Message,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  parseInput,
  type Reply,
  success,
  update,
  type Use,
  userMention,
} from '../../../../platform/index.js';
import { memberOf } from '../../../core/guilds/index.js';
import {
  giftAmount,
  SpotAndBurstRewardsService,
  MAX_GIFT_REASON,
} from '../spot-and-burst-rewards.service.js';
import { burstList, burstSummary, reversalPrompt } from './gift.views.js';

const access = 'administrator';
const gift = {
  amount: option.parsed('How many points: 1 or more', z.string().trim().pipe(giftAmount), 30),
  reason: option.text('What it is for', MAX_GIFT_REASON),
  channel: option.channel('Where to announce it'),
};

const spot = defineCommand({
  name: 'rewards spot',
  description: 'Reward one member, and announce it',
  access,
  options: { user: option.user('Who to reward'), ...gift },
});
const burst = defineCommand({
  name: 'rewards burst',
  limit: GUILD_LIMITS.bulkChanges,
  description: 'Reward every member of a role, and announce it',
  access,
  aliases: ['awardrolepoints'],
  options: { role: option.role('Whose members to reward'), ...gift },
});
const unburst = defineCommand({
  name: 'rewards unburst',
  description: 'Take back a burst',
  access,
});

const burstPages = definePager({ name: 'bursts', access, args: {} });
const pickBurst = defineComponent({ name: 'burst.pick', access, args: {} });
const reverseBurst = defineConfirmation({
  name: 'burst.reverse',
  limit: GUILD_LIMITS.bulkChanges,
  access,
  label: 'Reverse it',
  payload: id,
});

@Injectable()
export class GiftCommands {
  constructor(
    private readonly spotAndBurstRewards: SpotAndBurstRewardsService,
    private readonly paginator: PaginatorService,
    private readonly confirmations: ConfirmationsService,
  ) {}

  @Command(spot)
  async spot(
    ctx: MemberContext,
    { user, channel, amount, reason }: OptionsOf<typeof spot>,
  ): Promise<Reply> {
    await this.spotAndBurstRewards.spot(ctx, memberOf(user), {
      amount,
      reason,
      channelId: channel.id,
    });
    return success(
      'Spot reward given',
      `${userMention(user.userId)} got ${formatPoints(amount)} points. It is announced in ${channelMention(channel.id)}.`,
    );
  }

  @Command(burst)
  async burst(
    ctx: MemberContext,
    { role, channel, amount, reason }: OptionsOf<typeof burst>,
  ): Promise<Reply> {
    const given = await this.spotAndBurstRewards.burst(ctx, role.id, {
      amount,
      reason,
      channelId: channel.id,
    });
    return success('Burst given', `${burstSummary(given)}. \`/rewards unburst\` takes it back.`);
  }

  @Command(unburst)
  unburst(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, burstPages, {});
  }

  @Pages(burstPages)
  async page(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    const [bursts, total] = await this.spotAndBurstRewards.reversible(ctx, slice);
    return { total, message: burstList(bursts, slice.offset + 1, pickBurst.id({})) };
  }

  @Component(pickBurst)
  async pick(ctx: MemberContext, _args: object, { values }: Use): Promise<Reply> {
    const picked = await this.spotAndBurstRewards.find(ctx, parseInput(id, values[0]));
    return update(
      await this.confirmations.ask(ctx, reverseBurst, picked.id, reversalPrompt(picked)),
    );
  }

  @Confirmed(reverseBurst)
  async reverse(tx: MemberContext, burstId: string): Promise<Message> {
    return success(
      'Burst reversed',
      `Taken back: ${burstSummary(await this.spotAndBurstRewards.reverse(tx, burstId))}.`,
    );
  }
}
