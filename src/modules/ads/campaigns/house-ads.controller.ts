import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  type SystemContext,
  timestamp,
} from '../../../platform/index.js';
import type { HouseAd } from './campaign.entities.js';
import { appearance, DEFAULT_COLOR } from './campaigns.schemas.js';
import { HouseAdsService, tooManyHouseAds } from './house-ads.service.js';

const houseAdBody = z.strictObject({
  ...appearance,
  embed_color: appearance.embed_color.default(DEFAULT_COLOR),
  languages: appearance.languages.default([]),
});
const houseAdSchema = z
  .object({ id, ...appearance, created_at: timestamp })
  .meta({ id: 'HouseAd' });

function present(ad: HouseAd): z.infer<typeof houseAdSchema> {
  return {
    id: ad.id,
    name: ad.name,
    banner_url: ad.bannerUrl,
    button_name: ad.buttonName,
    destination_url: ad.destinationUrl,
    embed_color: ad.embedColor,
    languages: ad.languages,
    created_at: ad.createdAt.toISOString(),
  };
}

@Controller('v1/house-ads')
export class HouseAdsController {
  constructor(private readonly houseAds: HouseAdsService) {}

  @Post()
  @Operation({
    id: 'createHouseAd',
    summary: 'Add an unpaid ad for when no campaign fits',
    access: 'operator',
    status: 201,
    reply: houseAdSchema,
    refusals: [tooManyHouseAds],
  })
  async create(
    @Ctx() ctx: SystemContext,
    @Body({ schema: houseAdBody }) body: z.infer<typeof houseAdBody>,
  ) {
    const ad = await this.houseAds.add(ctx, {
      name: body.name,
      bannerUrl: body.banner_url,
      buttonName: body.button_name,
      destinationUrl: body.destination_url,
      embedColor: body.embed_color,
      languages: body.languages,
    });
    return present(ad);
  }

  @Get()
  @Operation({
    id: 'listHouseAds',
    summary: 'List the house ads, newest first',
    access: 'operator',
    reply: listOf('HouseAd', houseAdSchema),
  })
  list(@Ctx() ctx: SystemContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(query, (slice) => this.houseAds.list(ctx, slice), present);
  }

  @Delete(':house_ad_id')
  @Operation({
    id: 'deleteHouseAd',
    summary: 'Delete a house ad, and end its links',
    access: 'operator',
    status: 204,
    refusals: [notFound],
  })
  remove(@Ctx() ctx: SystemContext, @Param('house_ad_id', { schema: id }) adId: string) {
    return this.houseAds.remove(ctx, adId);
  }
}
