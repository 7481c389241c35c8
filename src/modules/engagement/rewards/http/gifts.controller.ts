import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  emptyBody,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  pointsOut,
  text,
  timestamp,
  toDecimal,
} from '../../../../platform/index.js';
import { walletRestricted } from '../../../core/voltage-bans/index.js';
import { notAPerson } from '../../../core/guilds/index.js';
import { alreadyReversed, balanceLimit } from '../../../core/ledger/index.js';
import type { Burst } from '../burst.entities.js';
import {
  giftAmount,
  SpotAndBurstRewardsService,
  MAX_GIFT_REASON,
  membersUnknown,
  noEligibleMembers,
} from '../spot-and-burst-rewards.service.js';

const giftFields = {
  amount: giftAmount,
  reason: text(MAX_GIFT_REASON),
  channel_id: id.optional().meta({ description: 'Where to announce it.' }),
};
const spotBody = z.strictObject({ user_id: id, ...giftFields });
const burstBody = z.strictObject({ role_id: id, ...giftFields });

const givenFields = { id, amount: pointsOut, reason: z.string(), created_at: timestamp };
const spotSchema = z.object({ ...givenFields, user_id: id }).meta({ id: 'SpotReward' });
const burstSchema = z
  .object({
    ...givenFields,
    role_id: id,
    member_count: z.int(),
    created_by: id.nullable(),
    reversed_at: timestamp.nullable(),
  })
  .meta({ id: 'Burst' });

function present(burst: Burst): z.input<typeof burstSchema> {
  return {
    id: burst.id,
    role_id: burst.roleId,
    amount: toDecimal(burst.amount),
    reason: burst.reason,
    member_count: burst.memberCount,
    created_by: burst.createdBy ?? null,
    created_at: burst.createdAt.toISOString(),
    reversed_at: burst.reversedAt?.toISOString() ?? null,
  };
}

@Controller(`${GUILD}/rewards`)
export class GiftsController {
  constructor(private readonly spotAndBurstRewards: SpotAndBurstRewardsService) {}

  @Post('spots')
  @Operation({
    id: 'createSpotReward',
    summary: 'Reward one member',
    access: 'write',
    forAdministrators: true,
    status: 201,
    reply: spotSchema,
    refusals: [notAPerson, walletRestricted, balanceLimit],
  })
  async spot(@Ctx() ctx: GuildContext, @Body({ schema: spotBody }) body: z.infer<typeof spotBody>) {
    const posting = await this.spotAndBurstRewards.spot(ctx, body.user_id, {
      ...body,
      channelId: body.channel_id,
    });
    return {
      id: posting.id,
      user_id: body.user_id,
      amount: toDecimal(body.amount),
      reason: body.reason,
      created_at: posting.createdAt.toISOString(),
    };
  }

  @Post('bursts')
  @Operation({
    id: 'createBurst',
    summary: 'Reward every member of a role',
    beforeTransaction: SpotAndBurstRewardsService,
    limit: GUILD_LIMITS.bulkChanges,
    access: 'write',
    forAdministrators: true,
    status: 201,
    reply: burstSchema,
    refusals: [noEligibleMembers, membersUnknown, balanceLimit],
  })
  async burst(
    @Ctx() ctx: GuildContext,
    @Body({ schema: burstBody }) body: z.infer<typeof burstBody>,
  ) {
    return present(
      await this.spotAndBurstRewards.burst(ctx, body.role_id, {
        ...body,
        channelId: body.channel_id,
      }),
    );
  }

  @Get('bursts')
  @Operation({
    id: 'listBursts',
    summary: 'List bursts, newest first',
    access: 'read',
    forAdministrators: true,
    reply: listOf('Burst', burstSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(query, (slice) => this.spotAndBurstRewards.list(ctx, slice), present);
  }

  @Post('bursts/:burst_id/reversal')
  @Operation({
    id: 'reverseBurst',
    summary: 'Take back a burst',
    limit: GUILD_LIMITS.bulkChanges,
    access: 'write',
    forAdministrators: true,
    reply: burstSchema,
    refusals: [notFound, alreadyReversed],
  })
  async reverse(
    @Ctx() ctx: GuildContext,
    @Param('burst_id', { schema: id }) burstId: string,
    @Body({ schema: emptyBody }) _body: object,
  ) {
    return present(await this.spotAndBurstRewards.reverse(ctx, burstId));
  }
}
