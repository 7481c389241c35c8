import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import type { z } from 'zod';
import {
  Clock,
  Ctx,
  notFound,
  Operation,
  pageById,
  type SystemContext,
} from '../../../platform/index.js';
import { CampaignId } from '../accounts/account-routes.js';
import { botNotInGuild, CampaignsService, staleRevision } from './campaigns.service.js';
import {
  approvalBody,
  campaignList,
  campaignSchema,
  presentCampaign,
  rejectionBody,
  reviewQuery,
} from './campaigns.schemas.js';

@Controller('v1/campaigns')
export class CampaignReviewController {
  constructor(
    private readonly campaigns: CampaignsService,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Operation({
    id: 'listAllCampaigns',
    summary: "List every advertiser's campaigns, such as those that wait for review",
    access: 'operator',
    reply: campaignList,
  })
  list(
    @Ctx() ctx: SystemContext,
    @Query({ schema: reviewQuery }) query: z.infer<typeof reviewQuery>,
  ) {
    return pageById(
      query,
      (slice) => this.campaigns.list(ctx, { review: query.review }, slice),
      (campaign) => presentCampaign(campaign, this.clock.millis()),
    );
  }

  @Post(':campaign_id/approval')
  @Operation({
    id: 'approveCampaign',
    summary: 'Let a campaign run',
    description: 'Send the `revision` that you reviewed, and a later edit is not approved unseen.',
    access: 'operator',
    reply: campaignSchema,
    refusals: [notFound, botNotInGuild, staleRevision],
  })
  async approve(
    @Ctx() ctx: SystemContext,
    @CampaignId() id: string,
    @Body({ schema: approvalBody }) { revision }: z.infer<typeof approvalBody>,
  ) {
    return presentCampaign(await this.campaigns.approve(ctx, id, revision), this.clock.millis());
  }

  @Post(':campaign_id/rejection')
  @Operation({
    id: 'rejectCampaign',
    summary: 'Turn a campaign down, or take it and its links down',
    access: 'operator',
    reply: campaignSchema,
    refusals: [notFound],
  })
  async reject(
    @Ctx() ctx: SystemContext,
    @CampaignId() id: string,
    @Body({ schema: rejectionBody }) { reason }: z.infer<typeof rejectionBody>,
  ) {
    return presentCampaign(await this.campaigns.reject(ctx, id, reason), this.clock.millis());
  }
}
