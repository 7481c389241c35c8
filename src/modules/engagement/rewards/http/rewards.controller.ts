import { Body, Controller, Post } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  emptyBody,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  Operation,
} from '../../../../platform/index.js';
import { closedCycleSchema, cycleAlreadyClosed, presentClosedCycle } from '../../voltage/index.js';
import { DistributionService } from '../distribution.service.js';

const distributionBody = z
  .strictObject({
    cycle: z
      .int()
      .min(1)
      .max(1_000_000)
      .optional()
      .meta({ description: 'Refuse unless this cycle is the open one.' }),
  })
  .default({});

const toggled = z.object({ automatic: z.boolean() }).meta({ id: 'AutomaticRewards' });

@Controller(`${GUILD}/rewards`)
export class RewardsController {
  constructor(private readonly distribution: DistributionService) {}

  @Post('distributions')
  @Operation({
    id: 'createDistribution',
    summary: 'Close the open cycle and pay it',
    beforeTransaction: DistributionService,
    limit: GUILD_LIMITS.bulkChanges,
    access: 'write',
    status: 201,
    reply: closedCycleSchema,
    refusals: [cycleAlreadyClosed],
  })
  async distribute(
    @Ctx() ctx: GuildContext,
    @Body({ schema: distributionBody }) body: z.infer<typeof distributionBody>,
  ) {
    return presentClosedCycle(await this.distribution.distribute(ctx, body.cycle));
  }

  @Post('toggle')
  @Operation({
    id: 'toggleAutomaticRewards',
    summary: 'Switch automatic rewards on or off',
    access: 'write',
    reply: toggled,
  })
  async toggle(@Ctx() ctx: GuildContext, @Body({ schema: emptyBody }) _body: object) {
    return { automatic: await this.distribution.toggle(ctx) };
  }
}
