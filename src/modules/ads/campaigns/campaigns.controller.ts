import { Body, Controller, Get, Patch, Post, Query } from '@nestjs/common';
import type { z } from 'zod';
import {
  Clock,
  Ctx,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  type SystemContext,
} from '../../../platform/index.js';
import { ADVERTISER, AdvertiserId, CampaignId } from '../accounts/account-routes.js';
import type { Campaign } from './campaign.js';
import { botNotInGuild, CampaignsService, tooManyCampaigns } from './campaigns.service.js';
import {
  campaignBody,
  campaignList,
  campaignPatch,
  campaignSchema,
  draftOf,
  fieldsOf,
  presentCampaign,
} from './campaigns.schemas.js';

const oneCampaign = { access: 'account', reply: campaignSchema } as const;

@Controller(`${ADVERTISER}/campaigns`)
export class CampaignsController {
  constructor(
    private readonly campaigns: CampaignsService,
    private readonly clock: Clock,
  ) {}

  @Post()
  @Operation({
    ...oneCampaign,
    id: 'createCampaign',
    summary: 'Submit a campaign for review',
    status: 201,
    refusals: [tooManyCampaigns],
  })
  async create(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() advertiserId: string,
    @Body({ schema: campaignBody }) body: z.infer<typeof campaignBody>,
  ) {
    return this.present(await this.campaigns.create(ctx, advertiserId, draftOf(body)));
  }

  @Get()
  @Operation({
    id: 'listCampaigns',
    summary: "List an advertiser's campaigns, newest first",
    access: 'account',
    reply: campaignList,
  })
  list(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() advertiserId: string,
    @Query({ schema: pageQuery }) query: PageQuery,
  ) {
    return pageById(
      query,
      (slice) => this.campaigns.list(ctx, { advertiserId }, slice),
      (campaign) => this.present(campaign),
    );
  }

  @Get(':campaign_id')
  @Operation({ ...oneCampaign, id: 'getCampaign', summary: 'Read a campaign' })
  async read(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() advertiserId: string,
    @CampaignId() id: string,
  ) {
    return this.present(await this.campaigns.get(ctx, { id, advertiserId }));
  }

  @Patch(':campaign_id')
  @Operation({
    ...oneCampaign,
    id: 'updateCampaign',
    summary: 'Edit a campaign',
    description: 'A change to what people see or are sent to stops it until it is approved again.',
  })
  async update(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() advertiserId: string,
    @CampaignId() id: string,
    @Body({ schema: campaignPatch }) body: z.infer<typeof campaignPatch>,
  ) {
    const revise = (campaign: Campaign) => draftOf({ ...fieldsOf(campaign), ...body });
    return this.present(await this.campaigns.edit(ctx, { id, advertiserId }, revise));
  }

  @Post(':campaign_id/pause')
  @Operation({ ...oneCampaign, id: 'pauseCampaign', summary: 'Pause a campaign' })
  async pause(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() advertiserId: string,
    @CampaignId() id: string,
  ) {
    return this.present(await this.campaigns.setPaused(ctx, { id, advertiserId }, true));
  }

  @Post(':campaign_id/resume')
  @Operation({
    ...oneCampaign,
    id: 'resumeCampaign',
    summary: 'Resume a paused campaign',
    refusals: [botNotInGuild],
  })
  async resume(
    @Ctx() ctx: SystemContext,
    @AdvertiserId() advertiserId: string,
    @CampaignId() id: string,
  ) {
    return this.present(await this.campaigns.setPaused(ctx, { id, advertiserId }, false));
  }

  private present(campaign: Campaign) {
    return presentCampaign(campaign, this.clock.millis());
  }
}
